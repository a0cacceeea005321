import { z } from "zod";
import { Hardware } from "../../../services/home/settings.ts";

export const COMMANDS = {
  pause: z.boolean(),
  fastForward: z.boolean(),
  reset: z.enum(["warm", "cold"]),
  rebuild: Hardware.partial().strict(),
};

export interface MachineState {
  readonly hardware: Hardware;
  readonly paused: boolean;
  readonly fastForward: boolean;
  /** After a double bus fault. */
  readonly halted: boolean;
  /** The host paths of the ROMs to choose from. */
  readonly roms: readonly string[];
  readonly home: string;
}

export interface MachineProtocol {
  name: "machine";
  commands: typeof COMMANDS;
  state: MachineState;
}
