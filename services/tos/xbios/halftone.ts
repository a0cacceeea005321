/** Turns a part of the screen into the bytes that print it on an Epson FX-80. */
import type { Memory } from "../../../kernel/bus/memory.ts";
import { RESOLUTION, type Resolution } from "../../../kernel/bus/picture.ts";

/** Interleaved bit planes, as on the screen. */
export interface Block {
  /** The byte that holds the top left pixel, and that pixel's place in it. */
  readonly address: number;
  readonly bitOffset: number;
  readonly width: number;
  readonly height: number;
  /** Pixels from one line to the next. */
  readonly lineLength: number;
  readonly resolution: Resolution;
  /** The address of the colours. */
  readonly palette: number;
}

/** By resolution: the planes of a pixel, and its size in dots. A whole screen is always 640 by 400 dots. */
const PIXELS = [{ planes: 4, across: 2, down: 2 }, { planes: 2, across: 1, down: 2 }, {
  planes: 1,
  across: 1,
  down: 1,
}];
const LINE_DOTS = 640;
const PINS = 8;
const ESC = 0x1b;
/** ESC * 4: 80 dots to the inch, the nearest to the pins' 72 at which a line holds the screen. */
const START_BAND = [ESC, 0x2a, 4];
/** CR, then ESC J 24: eight pins down, with the line spacing left alone. */
const END_BAND = [0x0d, ESC, 0x4a, 24];
/** Bayer's ordered dither. */
const THRESHOLDS = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

/** How many dots in 16 stand for a colour. */
function darkness(color: number): number {
  const brightness = (0.3 * (color >> 8 & 7) + 0.59 * (color >> 4 & 7) + 0.11 * (color & 7)) / 7;
  return Math.round((1 - brightness) * THRESHOLDS.length);
}

/** The bytes for each pass of the head. Memory is read as late as possible, one band at a time. */
export function* printBands(memory: Memory, block: Block): Generator<number[]> {
  const { planes, across, down } = PIXELS[block.resolution];
  const inks = block.resolution === RESOLUTION.high
    ? [0, THRESHOLDS.length]
    : Array.from({ length: 1 << planes }, (_, index) => darkness(memory.read16(block.palette + 2 * index)));
  const lineBytes = Math.ceil(block.lineLength * planes / 8);
  const firstPixel = (block.address & 1) * 8 + block.bitOffset;
  const dots = Math.min(block.width * across, LINE_DOTS);

  function isInked(dotX: number, dotY: number): boolean {
    const x = firstPixel + Math.floor(dotX / across), y = Math.floor(dotY / down);
    if (y >= block.height) return false;
    const firstByte = (block.address & ~1) + y * lineBytes + (x >> 4) * planes * 2 + (x >> 3 & 1);
    let index = 0;
    for (let plane = 0; plane < planes; plane++) {
      index |= (memory.read8(firstByte + 2 * plane) >> (~x & 7) & 1) << plane;
    }
    return inks[index] > THRESHOLDS[dotY % 4 * 4 + dotX % 4];
  }

  for (let top = 0; top < block.height * down; top += PINS) {
    const columns = Array.from({ length: dots }, (_, x) => {
      let pins = 0;
      for (let pin = 0; pin < PINS; pin++) pins = pins << 1 | Number(isInked(x, top + pin));
      return pins;
    });
    yield [...START_BAND, dots & 0xff, dots >> 8, ...columns, ...END_BAND];
  }
}
