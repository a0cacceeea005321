import type { Routine } from "../../kernel/routines.ts";
import { encodeAtari } from "../../sdk/charset.ts";
import type { BuiltInTos } from "./tos.ts";

const WRAP_LINES = "\x1bv";
const CLEAR_WITH_CURSOR = "\x1bq\x1bE\x1be";
const HIDE_CURSOR = "\x1bf";

/** What the system's own process does after the boot: it waits for the host to ask for a program, and runs it. */
export function* runShell({ machine, launches, bios: { console } }: BuiltInTos, interactive: boolean): Routine {
  for (;;) {
    yield* machine.guest.waitUntil(() => launches.next !== undefined);
    console.write(encodeAtari(interactive ? WRAP_LINES + CLEAR_WITH_CURSOR : WRAP_LINES));
    yield* launches.runNext();
    console.write(encodeAtari(HIDE_CURSOR));
  }
}
