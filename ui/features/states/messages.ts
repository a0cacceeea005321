import { z } from "zod";
import { StateId } from "../../../services/home/states.ts";

export const COMMANDS = { save: z.string().max(100), restore: StateId, remove: StateId };

export interface StateEntry {
  readonly id: string;
  readonly name: string;
  readonly saved: string;
}

export interface StatesProtocol {
  name: "states";
  commands: typeof COMMANDS;
  /** The files are `ID.state` and `ID.png`. */
  state: readonly StateEntry[];
}
