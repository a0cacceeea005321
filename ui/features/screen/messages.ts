import { z } from "zod";

export const COMMANDS = {
  /** The page is done with so many frames, and has room for as many more. */
  shown: z.int().min(1).max(16),
};

export interface ScreenProtocol {
  name: "screen";
  commands: typeof COMMANDS;
}
