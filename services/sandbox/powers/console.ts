import type { Routine } from "../../../kernel/routines.ts";
import { StandardHandle } from "../../tos/gemdos/handles.ts";
import { Allowance } from "../allowance.ts";
import { callTos } from "../guest-calls.ts";
import { bytes, type Power, request } from "../power.ts";

const CHUNK = 4096;
const MOST_TRANSCRIBED = 1 << 20;

export const guestConsole: Power = {
  permissions: { console: "write text to the console" },
  lend(plugin) {
    const { machine, sandbox: { errands } } = plugin;
    const transcribed = new Allowance(MOST_TRANSCRIBED);
    return {
      "console.write": request({ bytes }, "console", ({ bytes }) =>
        errands.run(plugin, function* (): Routine {
          for (let done = 0; done < bytes.length && plugin.running; done += CHUNK) {
            const buffer = bytes.subarray(done, done + CHUNK);
            yield* callTos(machine, "gemdos", "Fwrite", {
              handle: StandardHandle.output,
              count: buffer.length,
              buffer,
            });
          }
        })),
      "console.transcribe": request({ bytes }, "console", ({ bytes }) => {
        if (!plugin.draw(transcribed, bytes.length)) return plugin.fail("it flooded the console");
        machine.events.emit({ kind: "console", bytes: [...bytes], stream: "out" });
      }),
    };
  },
};
