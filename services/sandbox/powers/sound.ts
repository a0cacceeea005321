import { z } from "zod";
import { PSG, PSG_REGISTER } from "../../../kernel/bus/psg.ts";
import { type Power, request } from "../power.ts";

/** The two ports drive the floppies and the printer, so they and their directions in the mixer are out of reach. */
const write = z.tuple([z.int().min(0).max(PSG_REGISTER.portA - 1), z.int().min(0).max(0xff)]);
const PORT_DIRECTIONS = 0xc0;

export const sound: Power = {
  permissions: { sound: "make sounds" },
  lend: ({ machine: { chips: { psg } } }) => ({
    "sound.set": request({ writes: z.array(write).max(256) }, "sound", ({ writes }) => {
      // The guest may stand between choosing a register and writing it.
      const chosen = psg.selected;
      for (const [register, value] of writes) {
        const kept = register === PSG_REGISTER.mixer ? PORT_DIRECTIONS : 0;
        psg.write8(PSG.select, register);
        psg.write8(PSG.write, value & ~kept | psg.registers[register] & kept);
      }
      psg.write8(PSG.select, chosen);
    }),
  }),
};
