import { InputError } from "trapline/sdk/errors.ts";
import { nameOf, stemOf } from "trapline/sdk/paths.ts";
import { decodeDegasFont, decodeEightBitFont, doubleGlyphs, halveGlyphs } from "trapline/sdk/pictures/fonts.ts";

export type Height = 8 | 16;
export type FontKind = "FNT" | "FN8";

/** 128 characters, in each size. */
export interface Font {
  readonly name: string;
  readonly glyphs: Readonly<Record<Height, Uint8Array>>;
  /** Eight rows that keep every stroke, for the printer's eight pins. */
  readonly pins: Uint8Array;
}

/** `height` is that of the text on the screen. A DEGAS font may forbid being shown at 8. */
export function readFont(bytes: Uint8Array, path: string, kind: FontKind, height: Height): Font {
  const name = stemOf(path);
  if (kind === "FN8") {
    const glyphs = decodeEightBitFont(bytes, nameOf(path));
    return { name, glyphs: { 8: glyphs, 16: doubleGlyphs(glyphs) }, pins: glyphs };
  }
  const { glyphs, halves } = decodeDegasFont(bytes, nameOf(path));
  if (height === 8 && !halves) {
    throw new InputError(`${nameOf(path)} cannot be scaled to half height, so it works in high resolution only`);
  }
  const halved = halveGlyphs(glyphs);
  return { name, glyphs: { 8: halved, 16: glyphs }, pins: halved.map((row, index) => row | glyphs[2 * index + 1]) };
}

/** All 256 characters: the system's, from the space up to 127 replaced. Below it lie GEM's arrows and window gadgets. */
export function overSystem(system: Uint8Array, glyphs: Uint8Array): Uint8Array {
  const space = " ".charCodeAt(0) * system.length / 256;
  const merged = system.slice();
  merged.set(glyphs.subarray(space), space);
  return merged;
}
