import type { Routine } from "../../../kernel/routines.ts";
import type { Desktop } from "../shell.ts";
import type { DesktopHost } from "./desktop.ts";

/** The desktop, loaded when a boot reaches it: a program that runs by itself never pays for it. */
export function lazyDesktop(host: DesktopHost): Desktop {
  let desktop: Desktop;
  return {
    *prepare(): Routine<Uint8Array> {
      const { GemDesktop } = yield* host.machine.guest.wait(import("./desktop.ts"));
      desktop = new GemDesktop(host);
      return yield* desktop.prepare();
    },
    run: (last) => desktop.run(last),
  };
}
