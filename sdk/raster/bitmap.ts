/** Both corners are included. It is empty when they have crossed. */
export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** x, y, x, y and so on, as the VDI passes them. */
export type Points = readonly number[];

/** Planes of 16-pixel words. The steps are in bytes: to a plane's next word, to the next line, to the next plane. */
export interface Bitmap {
  readonly memory: DataView;
  /** Where in `memory` the word with pixel (0, 0) lies. */
  readonly base: number;
  readonly planes: number;
  readonly wordStep: number;
  readonly lineStep: number;
  readonly planeStep: number;
}

/** As Line-A numbers them. The VDI's numbers are one higher. */
export const WriteMode = { replace: 0, transparent: 1, xor: 2, reverseTransparent: 3 } as const;

/** A bitmap to draw on. Nothing outside `clip` is touched, so `memory` need hold no more than that. */
export interface Canvas extends Bitmap {
  readonly clip: Rectangle;
  readonly mode: number;
}

export const WORD_BITS = 16;
export const FULL_WORD = 0xffff;
/** In each plane of a fill pattern. */
export const PATTERN_ROWS = 16;

/** A bitmap in the ST's own layout, where the planes take turns word by word. */
export function interleaved(memory: DataView, base: number, planes: number, lineStep: number): Bitmap {
  return { memory, base, planes, wordStep: 2 * planes, lineStep, planeStep: 2 };
}

export function canvasOn(bitmap: Bitmap, clip: Rectangle, mode: number): Canvas {
  const { memory, base, planes, wordStep, lineStep, planeStep } = bitmap;
  return { memory, base, planes, wordStep, lineStep, planeStep, clip, mode };
}

/** The rectangle that has the two points from `index` on as opposite corners. */
export function rectangleOf(points: Points, index = 0): Rectangle {
  const x1 = points[index], y1 = points[index + 1], x2 = points[index + 2], y2 = points[index + 3];
  return { left: Math.min(x1, x2), top: Math.min(y1, y2), right: Math.max(x1, x2), bottom: Math.max(y1, y2) };
}

export function intersection(a: Rectangle, b: Rectangle): Rectangle {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

export function isEmpty({ left, top, right, bottom }: Rectangle): boolean {
  return left > right || top > bottom;
}

export function contains({ left, top, right, bottom }: Rectangle, x: number, y: number): boolean {
  return x >= left && x <= right && y >= top && y <= bottom;
}

/** The first plane's word that holds a pixel. */
export function wordAddress(bitmap: Bitmap, x: number, y: number): number {
  return bitmap.base + y * bitmap.lineStep + (x >> 4) * bitmap.wordStep;
}

/** The bytes from `start` up to `end` hold every word of the rectangle. */
export function extentOf(bitmap: Bitmap, { left, top, right, bottom }: Rectangle): { start: number; end: number } {
  const across = ((right >> 4) - (left >> 4)) * bitmap.wordStep, down = (bottom - top) * bitmap.lineStep;
  const deep = (bitmap.planes - 1) * bitmap.planeStep, first = wordAddress(bitmap, left, top);
  return {
    start: first + Math.min(0, across) + Math.min(0, down) + Math.min(0, deep),
    end: first + Math.max(0, across) + Math.max(0, down) + Math.max(0, deep) + 2,
  };
}

/** The bits of the word that starts at pixel `x` which lie from `left` to `right`. */
export function edgeMask(x: number, left: number, right: number): number {
  if (x > right || x + WORD_BITS <= left) return 0;
  return (x < left ? FULL_WORD >> left - x : FULL_WORD) & (right - x < WORD_BITS ? ~(0x7fff >> right - x) : FULL_WORD);
}

export function readPixel(bitmap: Bitmap, x: number, y: number): number {
  const address = wordAddress(bitmap, x, y);
  let value = 0;
  for (let plane = 0; plane < bitmap.planes; plane++) {
    value |= (bitmap.memory.getUint16(address + plane * bitmap.planeStep) >> (~x & 15) & 1) << plane;
  }
  return value;
}

/** Turns a word left; right if `count` is negative. */
export function rotateWord(word: number, count: number): number {
  return (word << (count & 15) | word >> (-count & 15)) & FULL_WORD;
}

/** `a * b / c` as TOS rounds it: to the nearest if it is positive, and a little further from zero if it is not. */
export function mulDiv(a: number, b: number, c: number): number {
  const doubled = Math.trunc(2 * a * b / c);
  return doubled + (doubled < 0 ? -1 : 1) >> 1;
}
