import type { Host } from "trapline/plugin";

const LOWEST_HERTZ = 440;
/** Ten bells, a minor third apart. */
const STEP = 2 ** (3 / 12);
const Register = { noise: 6, mixer: 7, volumeA: 8, envelopeFine: 11, envelopeCoarse: 12, shape: 13 } as const;
const DEEPEST_NOISE = 31;
const ONLY_NOISE_A = 0x37;
const FOLLOW_ENVELOPE = 0x10;
const ABOUT_A_SECOND = 0x20;
const DECAY = 9;

export function ring(sound: Host["sound"], bell: number): void {
  sound.bell(LOWEST_HERTZ * STEP ** bell);
}

export function explode(sound: Host["sound"]): void {
  sound.set(
    [Register.noise, DEEPEST_NOISE],
    [Register.mixer, ONLY_NOISE_A],
    [Register.volumeA, FOLLOW_ENVELOPE],
    [Register.envelopeFine, 0],
    [Register.envelopeCoarse, ABOUT_A_SECOND],
    [Register.shape, DECAY],
  );
}
