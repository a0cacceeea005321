/** One character with effects, at any size and quarter turn: the work of Line-A's TextBlt. */
import { type Canvas, FULL_WORD, rotateWord, WORD_BITS } from "./bitmap.ts";
import { paintRow } from "./fill.ts";
import { DOUBLE, HALF_STEP, type Scale } from "./font.ts";
import { rowFor } from "./logic.ts";

export const Effect = { bold: 1, light: 2, italic: 4, underline: 8, outline: 16 } as const;

/** A rectangle of a font's form. */
export interface GlyphSource {
  readonly memory: DataView;
  /** The address of its top row. */
  readonly form: number;
  readonly formWidth: number;
  readonly x: number;
  readonly width: number;
  readonly height: number;
}

export interface GlyphStyle {
  readonly color: number;
  readonly effects: number;
  /** Anticlockwise. */
  readonly quarterTurns: number;
  readonly monospaced: boolean;
  readonly thicken: number;
  readonly lightenMask: number;
  readonly skewMask: number;
  /** How much wider italics make a glyph. */
  readonly slant: number;
  readonly scale?: Scale;
}

/** Each row is one number, with its leftmost pixel highest. */
export interface Glyph {
  readonly width: number;
  readonly rows: readonly bigint[];
}

/** No real font comes near it. It bounds what a wild header can cost. */
export const LARGEST_GLYPH = 512;

const ADDRESS_SPACE = 1 << 24;

export function isSaneForm(form: number, formWidth: number, height: number): boolean {
  return height <= LARGEST_GLYPH && form + height * formWidth <= ADDRESS_SPACE;
}

const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;

function readGlyph({ memory, form, formWidth, x, width, height }: GlyphSource): Glyph {
  const rows = Array.from({ length: height }, (_, y) => {
    let row = 0n;
    for (let at = x & ~15; at < x + width; at += WORD_BITS) {
      row = row << 16n | BigInt(memory.getUint16(form + y * formWidth + (at >> 3)));
    }
    return row >> BigInt(-(x + width) & 15) & ones(width);
  });
  return { width, rows };
}

/** Which source pixel each scaled one shows, for an analyser that stands at `phase`. */
function scaledIndices(size: number, scale: Scale, phase: number = HALF_STEP): number[] {
  const indices: number[] = [];
  for (let i = 0; i < size; i++) {
    phase = (phase & 0xffff) + scale.step;
    if (phase > 0xffff || scale.step === DOUBLE.step) indices.push(i);
    if (scale.enlarges) indices.push(i);
  }
  return indices.length > 0 || size === 0 ? indices : [0];
}

function pixelsOf({ width, rows }: Glyph): string[] {
  return rows.map((row) => row.toString(2).padStart(width, "0"));
}

function glyphFrom(width: number, height: number, pixel: (x: number, y: number) => string): Glyph {
  const rows = Array.from({ length: height }, (_, y) => {
    let digits = "0b0";
    for (let x = 0; x < width; x++) digits += pixel(x, y);
    return BigInt(digits);
  });
  return { width, rows };
}

function scaled(glyph: Glyph, scale: Scale, phase: number): Glyph {
  const pixels = pixelsOf(glyph);
  const columns = scaledIndices(glyph.width, scale, phase), lines = scaledIndices(pixels.length, scale);
  return glyphFrom(columns.length, lines.length, (x, y) => pixels[lines[y]][columns[x]]);
}

function turned(glyph: Glyph, quarterTurns: number): Glyph {
  const pixels = pixelsOf(glyph), { width } = glyph, height = pixels.length;
  if (quarterTurns === 1) return glyphFrom(height, width, (x, y) => pixels[x][width - 1 - y]);
  if (quarterTurns === 2) return glyphFrom(width, height, (x, y) => pixels[height - 1 - y][width - 1 - x]);
  return glyphFrom(height, width, (x, y) => pixels[height - 1 - x][y]);
}

/** A monospaced glyph keeps its cell, so its right edge is lost. */
function thickened({ width, rows }: Glyph, weight: number, monospaced: boolean): Glyph {
  return {
    width: monospaced ? width : width + weight,
    rows: rows.map((row) => {
      row = (monospaced ? row >> BigInt(weight) : row) << BigInt(weight);
      for (let i = 0; i < weight; i++) row |= row >> 1n;
      return row;
    }),
  };
}

/** How far each row leans to the right. The mask says, from the bottom up, which rows step over. */
function leanings(height: number, skewMask: number): number[] {
  const offsets = new Array<number>(height);
  for (let y = height - 1, offset = 0; y >= 0; y--) {
    offsets[y] = offset;
    offset += skewMask & 1;
    skewMask = rotateWord(skewMask, -1);
  }
  return offsets;
}

function skewed({ width, rows }: Glyph, { skewMask, slant }: GlyphStyle): Glyph {
  const offsets = leanings(rows.length, skewMask);
  return { width: width + slant, rows: rows.map((row, y) => row << BigInt(slant - offsets[y])) };
}

function outlined({ width, rows }: Glyph): Glyph {
  const inner = [0n, ...rows.map((row) => row << 1n), 0n];
  return {
    width: width + 2,
    rows: inner.map((row, y) => {
      const near = (inner[y - 1] ?? 0n) | row | (inner[y + 1] ?? 0n);
      return (near << 1n | near | near >> 1n) ^ row;
    }),
  };
}

/** How far a glyph of `width` pixels in its form moves the next one on. */
export function glyphAdvance(width: number, style: GlyphStyle, phase: number): number {
  const { effects, scale, monospaced, thicken } = style;
  return (scale ? scaledIndices(width, scale, phase).length : width) +
    (effects & Effect.bold && !monospaced ? thicken : 0) + (effects & Effect.outline ? 2 : 0);
}

/**
 * Draws a glyph with the top left corner of its box at (x, y). Text that runs up or to the left has x or y where the
 * glyph starts, which is the box's far side. `phase` is where scaling across the glyph starts.
 */
export function drawGlyph(
  canvas: Canvas,
  source: GlyphSource,
  x: number,
  y: number,
  style: GlyphStyle,
  phase: number,
): void {
  const { effects, quarterTurns, scale, color } = style;
  if (source.width <= 0 || Math.max(source.width, style.thicken, style.slant) > LARGEST_GLYPH) return;
  if (!isSaneForm(source.form, source.formWidth, source.height)) return;
  let glyph = readGlyph(source);
  if (scale) glyph = scaled(glyph, scale, phase);
  const isDirect = quarterTurns === 0 && !(effects & Effect.outline);
  if (effects & Effect.bold) glyph = thickened(glyph, style.thicken, style.monospaced && isDirect);
  // Upright italics lean cell and all, so in replace mode they do not wipe their neighbours.
  const leansOnScreen = effects & Effect.italic && isDirect;
  if (effects & Effect.italic && !leansOnScreen) glyph = skewed(glyph, style);
  if (effects & Effect.outline) glyph = outlined(glyph);
  if (quarterTurns !== 0) glyph = turned(glyph, quarterTurns);

  const length = glyphAdvance(source.width, style, phase) + (effects & Effect.italic ? style.slant : 0);
  const left = quarterTurns === 2 ? x - length : x, top = quarterTurns === 1 ? y - length : y;
  const offsets = leanings(glyph.rows.length, leansOnScreen ? style.skewMask : 0);
  const { rows, width } = glyph, { clip } = canvas;
  rows.forEach((row, line) => {
    const end = left + offsets[line] + width,
      first = Math.max(end - width, clip.left),
      last = Math.min(end - 1, clip.right);
    if (first > last || top + line < clip.top || top + line > clip.bottom) return;
    const lightness = effects & Effect.light ? rotateWord(style.lightenMask, rows.length - 1 - line) : FULL_WORD;
    const words = rowFor(first, last).map((_, word) =>
      Number(BigInt.asUintN(WORD_BITS, row >> BigInt(end - (first & ~15) - (word + 1) * WORD_BITS))) & lightness
    );
    paintRow(canvas, first, last, top + line, words, color);
  });
}
