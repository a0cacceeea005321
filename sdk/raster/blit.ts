import { type Bitmap, edgeMask, FULL_WORD, intersection, isEmpty, type Rectangle, wordAddress } from "./bitmap.ts";

/** The bits of a logic operation say where the result is set: both, source only, destination only, neither. */
export const Logic = {
  clear: 0,
  copy: 3,
  erase: 4,
  xor: 6,
  or: 7,
  and: 1,
  copyInverse: 12,
  orInverse: 13,
  set: 15,
} as const;

/** A rectangle of a destination, and where its top left corner comes from. */
export interface Transfer {
  readonly area: Rectangle;
  readonly sourceX: number;
  readonly sourceY: number;
}

export interface Blit extends Transfer {
  /** With a `planeStep` of 0, its one plane feeds every plane of the destination. */
  readonly source: Bitmap;
  readonly destination: Bitmap;
  /** The logic operation for each plane. */
  readonly operations: readonly number[];
  /** The word that is ANDed with the source on a line of the destination. */
  readonly halftone?: (y: number, plane: number) => number;
}

/** For each write mode, the operation on a plane by its bits of ink and paper: 00, 01, 10, 11. */
const EXPANSIONS = [
  [Logic.clear, Logic.copyInverse, Logic.copy, Logic.set],
  [Logic.erase, Logic.erase, Logic.or, Logic.or],
  [Logic.xor, Logic.xor, Logic.xor, Logic.xor],
  [Logic.and, Logic.orInverse, Logic.and, Logic.orInverse],
];

/** Picks each plane's operation from a table of four, by that plane's bits of two colours. */
export function operationsFor(table: ArrayLike<number>, ink: number, paper: number, planes: number): number[] {
  return Array.from({ length: planes }, (_, plane) => table[(ink >> plane & 1) << 1 | paper >> plane & 1]);
}

/** The operations that draw a one-plane source in two colours. */
export function expansion(mode: number, ink: number, paper: number, planes: number): number[] {
  return operationsFor(EXPANSIONS[mode], ink, paper, planes);
}

/** A logic operation on a word of source and a word of destination. */
export function combined(operation: number, s: number, d: number): number {
  return s & (d & -(operation & 1) | ~d & -(operation >> 1 & 1)) |
    ~s & (d & -(operation >> 2 & 1) | ~d & -(operation >> 3 & 1));
}

export function clipTransfer({ area, sourceX, sourceY }: Transfer, clip: Rectangle): Transfer {
  const inside = intersection(area, clip);
  return { area: inside, sourceX: sourceX + inside.left - area.left, sourceY: sourceY + inside.top - area.top };
}

export function sourceArea({ area, sourceX, sourceY }: Transfer): Rectangle {
  const right = sourceX + area.right - area.left;
  return { left: sourceX, top: sourceY, right, bottom: sourceY + area.bottom - area.top };
}

/** Source and destination may overlap. Only the words that hold their rectangles are touched. */
export function blit(job: Blit): void {
  const { source, destination, area, sourceX, sourceY, operations, halftone } = job;
  if (isEmpty(area)) return;
  const height = area.bottom - area.top + 1;
  const upwards = wordAddress(source, sourceX, sourceY) < wordAddress(destination, area.left, area.top);
  const sourceWords = (sourceArea(job).right >> 4) - (sourceX >> 4) + 1;
  // The source's words stand from index 1, so that a shift either way finds a word beside them.
  const row = new Int32Array(sourceWords + 2);
  const shift = 16 + (sourceX & 15) - (area.left & 15);
  for (let i = 0; i < height; i++) {
    const line = upwards ? height - 1 - i : i, y = area.top + line;
    for (let plane = 0; plane < operations.length; plane++) {
      const from = wordAddress(source, sourceX, sourceY + line) + plane * source.planeStep;
      const to = wordAddress(destination, area.left, y) + plane * destination.planeStep;
      for (let word = 0; word < sourceWords; word++) {
        row[word + 1] = source.memory.getUint16(from + word * source.wordStep);
      }
      combineRow(destination, to, area, row, shift, operations[plane], halftone?.(y, plane) ?? FULL_WORD);
    }
  }
}

/** The first word of the destination lines up with bit `shift` of `row`. */
function combineRow(
  { memory, wordStep }: Bitmap,
  address: number,
  { left, right }: Rectangle,
  row: Int32Array,
  shift: number,
  operation: number,
  halftone: number,
): void {
  const first = shift >> 4, last = first + (right >> 4) - (left >> 4), excess = 16 - (shift & 15);
  const lastMask = edgeMask(right & ~15, left, right);
  let mask = edgeMask(left & ~15, left, right);
  for (let word = first; word <= last; word++, address += wordStep) {
    const s = (row[word] << 16 | row[word + 1]) >> excess & halftone, d = memory.getUint16(address);
    if (word === last) mask &= lastMask;
    memory.setUint16(address, d ^ (d ^ combined(operation, s, d)) & mask);
    mask = FULL_WORD;
  }
}

/** Reorders a form from whole planes, one after another, to the ST's interleaved words, or back. */
export function transformForm(bytes: Uint8Array, planes: number, toInterleaved: boolean): Uint8Array {
  const from = new Uint16Array(bytes.slice().buffer), to = new Uint16Array(from.length), words = from.length / planes;
  for (let plane = 0; plane < planes; plane++) {
    for (let word = 0; word < words; word++) {
      if (toInterleaved) to[word * planes + plane] = from[plane * words + word];
      else to[plane * words + word] = from[word * planes + plane];
    }
  }
  return new Uint8Array(to.buffer);
}
