import type { Link } from "../link.ts";

/** The YM2149. Needs `sound`. */
export interface Sound {
  /** Sets registers 0 to 13, in the order given. */
  set(...writes: readonly (readonly [register: number, value: number])[]): void;
  /** A tone on channel A that dies away. With no arguments it is the system's bell. */
  bell(hertz?: number, milliseconds?: number): void;
}

const Register = {
  toneFine: 0,
  toneCoarse: 1,
  mixer: 7,
  volumeA: 8,
  envelopeFine: 11,
  envelopeCoarse: 12,
  shape: 13,
} as const;
const CHIP_HERTZ = 2_000_000;
const ONLY_TONE_A = 0x3e;
const FOLLOW_ENVELOPE = 0x10;
const DECAY = 9;

export function sound(link: Link): Sound {
  const set: Sound["set"] = (...writes) => link.ask("sound.set", { writes });
  return {
    set,
    bell(hertz = 2400, milliseconds = 500): void {
      const tone = Math.min(Math.round(CHIP_HERTZ / 16 / hertz), 0xfff);
      const envelope = Math.min(Math.round(CHIP_HERTZ / 256 * milliseconds / 1000), 0xffff);
      set(
        [Register.toneFine, tone & 0xff],
        [Register.toneCoarse, tone >> 8],
        [Register.mixer, ONLY_TONE_A],
        [Register.volumeA, FOLLOW_ENVELOPE],
        [Register.envelopeFine, envelope & 0xff],
        [Register.envelopeCoarse, envelope >> 8],
        [Register.shape, DECAY],
      );
    },
  };
}
