// This file has no imports, so that the page can run it too.

export const SCREEN_BYTES = 32_000;
export const RESOLUTION = { low: 0, medium: 1, high: 2 } as const;
export type Resolution = 0 | 1 | 2;

/** A colour line shows for this many cycles, each of them one low-resolution pixel wide. */
export const VISIBLE_CYCLES = 320;

/** A frame in the compact form in which the machine holds it. */
export interface Capture {
  readonly resolution: Resolution;
  /** `SCREEN_BYTES` of interleaved bit planes. */
  readonly screen: Uint8Array;
  /** The sixteen colours, as $0RGB with three bits each, at the top of the picture. */
  readonly palette: Uint16Array;
  /** Writes to the palette further down, in the order of the beam; see `paletteChange`. */
  readonly changes: Uint32Array;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgba: Uint8ClampedArray<ArrayBuffer>;
}

const FORMATS = [
  { width: 320, height: 200, planes: 4 },
  { width: 640, height: 200, planes: 2 },
  { width: 640, height: 400, planes: 1 },
] as const;

const BLACK = 0x000;
const WHITE = 0x777;

/** Packs one palette write. `position` is `line * VISIBLE_CYCLES + cycle`, from the picture's top left corner. */
export function paletteChange(position: number, index: number, color: number): number {
  return (position << 16 | index << 12 | color) >>> 0;
}

export function render({ resolution, screen, palette, changes }: Capture): Picture {
  const { width, height, planes } = FORMATS[resolution];
  const rgba = new Uint8ClampedArray(width * height * 4);
  const pixels = new Uint32Array(rgba.buffer);
  const monochrome = resolution === RESOLUTION.high;
  // A monochrome monitor bypasses the palette, but for one bit that inverts the picture.
  const colors = Uint32Array.from(monochrome ? (palette[0] & 1 ? [WHITE, BLACK] : [BLACK, WHITE]) : palette, toPixel);
  const changeCount = monochrome ? 0 : changes.length;
  const pixelsPerCycle = width / VISIBLE_CYCLES;
  let nextChange = 0;
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    while (nextChange < changeCount && (changes[nextChange] >>> 16) * pixelsPerCycle <= pixel) {
      const change = changes[nextChange++];
      colors[change >> 12 & 15] = toPixel(change);
    }
    const firstByte = (pixel >> 4) * planes * 2 + (pixel >> 3 & 1);
    const bit = ~pixel & 7;
    let index = 0;
    for (let plane = 0; plane < planes; plane++) index |= (screen[firstByte + plane * 2] >> bit & 1) << plane;
    pixels[pixel] = colors[index];
  }
  return { width, height, rgba };
}

/** The bytes R, G, B, A as one little-endian number. */
function toPixel(color: number): number {
  return 0xff000000 | intensity(color) << 16 | intensity(color >> 4) << 8 | intensity(color >> 8);
}

function intensity(level: number): number {
  return Math.round((level & 7) * 255 / 7);
}
