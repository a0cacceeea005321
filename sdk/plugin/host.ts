import type { Link } from "./link.ts";
import { type Basics, basics } from "./powers/basics.ts";
import { type Events, events } from "./powers/events.ts";
import { type Hooks, hooks } from "./powers/hooks.ts";
import { type Launching, launching } from "./powers/launching.ts";

/** All that a plugin can do. Its entry module's default export is called with it, once. */
export interface Host extends Basics, Events, Hooks, Launching {
}

export type Activate = (host: Host) => void | Promise<void>;

export function createHost(link: Link): { host: Host; activate: (entry: Activate) => void } {
  const activation = Promise.withResolvers<void>();
  const host: Host = {
    ...basics(link),
    ...events(link),
    ...hooks(link),
    ...launching(link, activation.promise),
  };
  return { host, activate: (entry) => activation.resolve(entry(host)) };
}
