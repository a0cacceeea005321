/** What every picture format is decoded to. */
import type { ScreenContents } from "../plugin/powers/screen.ts";
import { SCREEN_FORMATS } from "../screen.ts";
import { pixelsOf, PLANES, screenColors } from "./screen.ts";

/** A run of colour registers that rotates. */
export interface Cycle {
  readonly first: number;
  readonly last: number;
  /** With 1, each colour moves to the next higher register. */
  readonly direction: 1 | -1;
  /** Between steps, in sixtieths of a second. */
  readonly delay: number;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** An index into `colors` for each pixel or, with no `colors`, four bytes: red, green, blue and alpha. */
  readonly pixels: Uint8Array;
  /** As 0xRRGGBB. */
  readonly colors?: readonly number[];
  /** Only if it is exactly a screen of the ST's, with one palette. */
  readonly screen?: ScreenContents;
  readonly cycles: readonly Cycle[];
}

export interface Format {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Whether the content alone says that a file is of this format. */
  matches(bytes: Uint8Array): boolean;
  /** Throws `InputError`. */
  decode(bytes: Uint8Array): Picture;
}

const RGBA_BYTES = 4;

/** Cycles that could not move a colour on this screen are left out. */
export function pictureOfScreen(screen: ScreenContents, cycles: readonly Cycle[] = []): Picture {
  const { width, height, planes } = SCREEN_FORMATS[screen.resolution];
  const registers = planes === PLANES.high ? 0 : 1 << planes;
  return {
    ...{ width, height, screen },
    pixels: pixelsOf(screen.bytes, width, height, planes),
    colors: screenColors(screen),
    cycles: cycles.filter(({ first, last }) => first < last && last < registers),
  };
}

/** A picture with no palette, whose pixels are given as 0xRRGGBB. */
export function truePicture(width: number, height: number, paint: (x: number, y: number) => number): Picture {
  const pixels = new Uint8Array(width * height * RGBA_BYTES);
  const view = new DataView(pixels.buffer);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) view.setUint32((y * width + x) * RGBA_BYTES, paint(x, y) << 8 | 0xff);
  }
  return { width, height, pixels, cycles: [] };
}

/** As 0xRRGGBB. */
export function colorAt({ width, pixels, colors }: Picture, x: number, y: number): number {
  if (colors) return colors[pixels[y * width + x]];
  const at = (y * width + x) * RGBA_BYTES;
  return pixels[at] << 16 | pixels[at + 1] << 8 | pixels[at + 2];
}
