/** The commands that carry dots: bit-image graphics and downloaded characters. */
import type { Carriage } from "./carriage.ts";
import { ACROSS } from "./page.ts";
import { type Reading, skip, word } from "./reading.ts";

/** Dots to the inch, by mode. */
const DENSITIES = [60, 120, 120, 240, 80, 72, 90, 144];
/** In these modes the head moves too fast for a pin to fire twice running. */
const FAST_MODES = [2, 3];
const FIRST_24_PIN_MODE = 32;
const FIRST_48_PIN_MODE = 64;
const PATTERN_LENGTH = 11;
const PATTERN_USES_TOP_PINS = 0x80;
const RUN_LENGTH_CODED = 1;

/** ESC K, L, Y, Z and *, and with `ninePins` ESC ^. */
export function* bitImage(carriage: Carriage, mode: number, ninePins = false): Reading {
  const count = yield* word();
  if (!ninePins && mode >= FIRST_24_PIN_MODE) return yield* skip(count * (mode >= FIRST_48_PIN_MODE ? 6 : 3));
  const isFast = FAST_MODES.includes(mode);
  const columns = new Uint16Array(count);
  for (let index = 0; index < count; index++) {
    const pins = (yield) << 1 | (ninePins ? (yield) >> 7 : 0);
    columns[index] = isFast && index > 0 ? pins & ~columns[index - 1] : pins;
  }
  if (mode >= DENSITIES.length) return;
  const pitch = ACROSS / DENSITIES[mode];
  carriage.printImage(columns, pitch, isFast ? 2 * pitch : pitch);
}

/** ESC & */
export function* downloadCharacters(carriage: Carriage): Reading {
  yield;
  const first = yield;
  const last = yield;
  for (let code = first; code <= last; code++) {
    const shift = (yield) & PATTERN_USES_TOP_PINS ? 1 : 0;
    const columns = new Uint16Array(PATTERN_LENGTH);
    for (let index = 0; index < PATTERN_LENGTH; index++) columns[index] = (yield) << shift;
    carriage.patterns.set(code, columns);
  }
}

/** ESC . of the ink-jet printers, which has to be unpacked to find its end. */
export function* skipRaster(): Reading {
  const compression = yield;
  yield* skip(2);
  const rows = yield;
  let remaining = rows * Math.ceil((yield* word()) / 8);
  if (compression !== RUN_LENGTH_CODED) return yield* skip(remaining);
  while (remaining > 0) {
    const counter = yield;
    const isRun = counter >= 0x80;
    yield* skip(isRun ? 1 : counter + 1);
    remaining -= isRun ? 257 - counter : counter + 1;
  }
}
