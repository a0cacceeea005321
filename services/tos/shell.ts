import type { Routine } from "../../kernel/routines.ts";
import { encodeAtari } from "../../sdk/charset.ts";
import type { ProgramEnd } from "../system.ts";
import type { BuiltInTos } from "./tos.ts";

/** The AES application that the shell runs while no program does. It runs in the system's own process. */
export interface Desktop {
  /** Runs once in each boot, before the AES and its accessories start. It may set the resolution. Gives what `shel_get` holds. */
  prepare(): Routine<Uint8Array>;
  /**
   * Runs until it has named a program with `shel_write`, wants another resolution, or `launches.next` is set: then an
   * `evnt_multi` that waits for messages ends with no event. `last` is how the program that it named has ended.
   */
  run(last?: { readonly path: string; readonly end: ProgramEnd }): Routine<{ readonly resolution: number } | void>;
}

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
