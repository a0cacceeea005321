import { basename } from "node:path";
import { keepApart } from "../../../services/home/files.ts";
import type { Hardware } from "../../../services/home/settings.ts";
import { attachNatFeats } from "../../../services/natfeats.ts";
import { parseRom } from "../../../services/rom/image.ts";
import type { Context, DroppedFile, Feature } from "../../server/feature.ts";
import { COMMANDS, type MachineProtocol } from "./messages.ts";

const ROM_SIZES = [192, 256, 512, 1024].map((kilobytes) => kilobytes * 1024);
const BRANCH_OPCODE = 0x60;

/** `.img` also names GEM's pictures and hard disks, so the name alone counts only where it speaks of TOS. */
function isMeantAsRom({ name, bytes }: DroppedFile): boolean {
  if (name.includes("/") || /\.(st|prg|app|tos|ttp|gtp)$/i.test(name)) return false;
  if (/\.rom$|tos.*\.img$/i.test(name)) return true;
  return ROM_SIZES.includes(bytes.length) && (bytes[0] === BRANCH_OPCODE || /\.img$/i.test(name));
}

/** The power switch, the speed and the hardware. */
export function serveMachine({ computer, home, notify }: Context): Feature<MachineProtocol> {
  const { roms, romFolder } = home;

  computer.built.add(({ machine }) => {
    if (computer.hardware.rom) roms.add(computer.hardware.rom);
    machine.events.on("log", ({ text }) => notify(text));
    attachNatFeats(machine, {
      writeError: (bytes) => machine.events.emit({ kind: "console", bytes: [...bytes], stream: "error" }),
      exit(status): void {
        computer.runner.paused = true;
        machine.leave();
        notify(`The program asked the emulator to quit with status ${status}, so the machine is paused.`);
      },
    });
  });

  async function rebuild(changes: Partial<Hardware>): Promise<void> {
    await computer.start({ ...computer.hardware, ...changes });
    home.settings.update(({ hardware }) => ({ hardware: { ...hardware, ...changes } }));
  }

  return {
    name: "machine",
    schemas: COMMANDS,
    commands: {
      pause: (paused) => void (computer.runner.paused = paused),
      fastForward: (on) => void (computer.runner.speed = on ? "max" : "real"),
      reset: (kind) => computer.reset(kind === "cold"),
      rebuild,
    },
    state: () => ({
      hardware: computer.hardware,
      paused: computer.runner.paused,
      fastForward: computer.runner.speed === "max",
      halted: computer.machine.cpu.halted,
      roms: [...roms],
      home: home.path,
    }),
    async receive(files): Promise<readonly DroppedFile[]> {
      const file = files.find(isMeantAsRom);
      if (!file) return files;
      parseRom(file.bytes, file.name);
      const rom = keepApart(romFolder, file.name, file.bytes);
      await rebuild({ rom });
      notify(`Started the ROM ${basename(rom)}. Settings has the way back to the built-in TOS.`);
      return files.filter((other) => other !== file);
    },
  };
}
