import type { Power } from "./power.ts";
import { basics } from "./powers/basics.ts";
import { events } from "./powers/events.ts";
import { hooks } from "./powers/hooks.ts";
import { ikbd } from "./powers/ikbd.ts";
import { launching } from "./powers/launching.ts";
import { timers } from "./powers/timers.ts";

/** All that the host lends to plugins. */
export const POWERS: readonly Power[] = [
  basics,
  hooks,
  ikbd,
  events,
  timers,
  launching,
];
