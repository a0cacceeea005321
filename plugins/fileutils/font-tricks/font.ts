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
  /** Characters in whose places it has other shapes. */
  readonly lacks: string;
}

/** `height` is that of the text on the screen. A DEGAS font may forbid being shown at 8. */
export function readFont(bytes: Uint8Array, path: string, kind: FontKind, height: Height): Font {
  const name = stemOf(path);
  if (kind === "FN8") {
    const glyphs = decodeEightBitFont(bytes, nameOf(path));
    // Those machines have card suits and arrows there.
    return { name, glyphs: { 8: glyphs, 16: doubleGlyphs(glyphs) }, pins: glyphs, lacks: "`{}~" };
  }
  const { glyphs, halves } = decodeDegasFont(bytes, nameOf(path));
  if (height === 8 && !halves) {
    throw new InputError(`${nameOf(path)} cannot be scaled to half height, so it works in high resolution only`);
  }
  const halved = halveGlyphs(glyphs);
  const pins = halved.map((row, index) => row | glyphs[2 * index + 1]);
  return { name, glyphs: { 8: halved, 16: glyphs }, pins, lacks: "" };
}

/** All 256 characters: the system's, from the space up to 127 replaced. Below it lie GEM's arrows and window gadgets. */
export function overSystem(system: Uint8Array, glyphs: Uint8Array, { lacks }: Font): Uint8Array {
  const height = system.length / 256;
  return system.map((row, index) => {
    const character = String.fromCharCode(Math.floor(index / height));
    return character < " " || lacks.includes(character) ? row : glyphs[index] ?? row;
  });
}
