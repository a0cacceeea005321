/** The ST's screen memory and colour registers, to and from plain pixels and colours. */
import type { ScreenContents } from "../plugin/powers/screen.ts";
import { SCREEN_FORMATS, SCREEN_SIZE } from "../screen.ts";

type Resolution = ScreenContents["resolution"];

export const PALETTE_SIZE = 16;
/** What TOS starts with. */
// deno-fmt-ignore
export const DEFAULT_PALETTE: readonly number[] = [
  0x777, 0x700, 0x070, 0x770, 0x007, 0x707, 0x077, 0x555, 0x333, 0x733, 0x373, 0x773, 0x337, 0x737, 0x377, 0x000,
];
export const PLANES = { low: 4, medium: 2, high: 1 } as const;

const WORD_PIXELS = 16;
const TOP_LEVEL = 7;
const [BLACK, WHITE] = [0x000000, 0xffffff];

export function isResolution(value: number): value is Resolution {
  return value in SCREEN_FORMATS;
}

/** A register's $0RGB as 0xRRGGBB. The STE's fourth bits are ignored, as an ST ignores them. */
export function colorOf(register: number): number {
  const level = (shift: number): number => Math.round((register >> shift & TOP_LEVEL) * 255 / TOP_LEVEL);
  return level(8) << 16 | level(4) << 8 | level(0);
}

/** The nearest $0RGB to a 0xRRGGBB. */
export function registerOf(color: number): number {
  const level = (shift: number): number => Math.round((color >> shift & 0xff) * TOP_LEVEL / 255);
  return level(16) << 8 | level(8) << 4 | level(0);
}

/** A monochrome monitor bypasses the palette, but for one bit that inverts the picture. */
export function screenColors({ resolution, palette }: Omit<ScreenContents, "bytes">): number[] {
  const { planes } = SCREEN_FORMATS[resolution];
  if (planes === PLANES.high) return palette[0] & 1 ? [WHITE, BLACK] : [BLACK, WHITE];
  return palette.slice(0, 1 << planes).map(colorOf);
}

/** The bytes in one line of one plane, which is a whole number of words. */
export function planeBytes(width: number): number {
  return Math.ceil(width / WORD_PIXELS) * 2;
}

/** Where the byte with pixels 8 * `column` on lies in a line of interleaved planes. */
export function byteInLine(column: number, plane: number, planes: number): number {
  return (column & ~1) * planes + 2 * plane + (column & 1);
}

/** A byte for each pixel of up to eight interleaved planes. */
export function pixelsOf(bytes: Uint8Array, width: number, height: number, planes: number): Uint8Array {
  const pixels = new Uint8Array(width * height);
  for (let y = 0, line = 0; y < height; y++, line += planeBytes(width) * planes) {
    for (let x = 0; x < width; x++) {
      const first = line + byteInLine(x >> 3, 0, planes);
      let value = 0;
      for (let plane = 0; plane < planes; plane++) value |= (bytes[first + 2 * plane] >> (~x & 7) & 1) << plane;
      pixels[y * width + x] = value;
    }
  }
  return pixels;
}

/** Screen memory from a byte for each pixel. */
export function screenBytesOf(pixels: Uint8Array, resolution: Resolution): Uint8Array {
  const { planes } = SCREEN_FORMATS[resolution];
  const bytes = new Uint8Array(SCREEN_SIZE);
  pixels.forEach((value, index) => {
    for (let plane = 0; plane < planes; plane++) {
      bytes[byteInLine(index >> 3, plane, planes)] |= (value >> plane & 1) << (~index & 7);
    }
  });
  return bytes;
}
