import { z } from "zod";

export const COMMANDS = { listen: z.boolean() };

export interface SoundProtocol {
  name: "sound";
  commands: typeof COMMANDS;
}
