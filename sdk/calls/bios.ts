import { call } from "./table.ts";

/** Trap #13. */
export const BIOS = {
  Getmpb: call(0, { mpb: "pointer" }),
  Bconstat: call(1, { device: "word" }),
  Bconin: call(2, { device: "word" }),
  Bconout: call(3, { device: "word", character: "word" }),
  Rwabs: call(4, { mode: "word", buffer: "pointer", count: "uword", sector: "uword", drive: "word" }),
  Setexc: call(5, { number: "uword", handler: "long" }),
  Tickcal: call(6),
  Getbpb: call(7, { drive: "word" }),
  Bcostat: call(8, { device: "word" }),
  Mediach: call(9, { drive: "word" }),
  Drvmap: call(10),
  Kbshift: call(11, { state: "word" }),
} as const;

export const Device = { printer: 0, serial: 1, console: 2, midi: 3, ikbd: 4, rawConsole: 5 } as const;
