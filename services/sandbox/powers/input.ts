import { z } from "zod";
import { millisecondsToCycles } from "../../../kernel/clock.ts";
import { OsHeader, SystemVariable } from "../../../sdk/system-variables.ts";
import { unlessUnreadable } from "../../calls/arguments.ts";
import { type Power, request } from "../power.ts";
import { packet } from "./ikbd.ts";

const MOST_WAITING = 100_000;
const LOOK_AGAIN = millisecondsToCycles(1);

export const input: Power = {
  permissions: { input: "type and move the mouse as if it were you, in any program" },
  lend(plugin) {
    const { machine: { bus, cpu, input }, sandbox: { timetable } } = plugin;
    const senders: (() => void)[] = [];
    let waiting = 0;

    function look(): void {
      if (!input.idle) return timetable.set(look, cpu.cycles + LOOK_AGAIN);
      waiting = 0;
      for (const resolve of senders.splice(0)) resolve();
      plugin.sandbox.turns.settle();
    }

    plugin.cleanUp.defer(() => timetable.set(look, Infinity));
    return {
      "input.send": request({ packets: z.array(packet) }, "input", ({ packets }) => {
        if (waiting + packets.length > MOST_WAITING) {
          throw new RangeError(`no more than ${MOST_WAITING} packets may wait`);
        }
        waiting += packets.length;
        for (const packet of packets) input.send(packet, plugin.name);
        timetable.set(look, cpu.cycles + LOOK_AGAIN);
        return new Promise<void>((resolve) => senders.push(resolve));
      }),
      "input.state": request({}, "input", () => ({
        shift: unlessUnreadable(() => bus.read8(bus.read32(bus.read32(SystemVariable._sysbase) + OsHeader.kbshift)), 0),
        pointer: input.guestPointer(),
      })),
    };
  },
};
