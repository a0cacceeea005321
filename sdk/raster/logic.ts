/** The sixteen ways to combine a source with a destination, which the write modes are special cases of. */
import { type Bitmap, FULL_WORD } from "./bitmap.ts";

/** The bits of an operation say where the result is set: both, source only, destination only, neither. */
export const Logic = {
  clear: 0,
  and: 1,
  copy: 3,
  erase: 4,
  xor: 6,
  or: 7,
  copyInverse: 12,
  orInverse: 13,
  set: 15,
} as const;

/** For each write mode, the operation on a plane by its bits of ink and paper: 00, 01, 10, 11. */
const WRITE_MODES = [
  [Logic.clear, Logic.copyInverse, Logic.copy, Logic.set],
  [Logic.erase, Logic.erase, Logic.or, Logic.or],
  [Logic.xor, Logic.xor, Logic.xor, Logic.xor],
  [Logic.and, Logic.and, Logic.orInverse, Logic.orInverse],
];
/** After the four write modes, Line-A's text has the sixteen operations. A plane with no ink has an empty source. */
const OPERATION_MODES = Array.from({ length: 16 }, (_, operation) => {
  const empty = operation >> 2 | operation & 0b1100;
  return [empty, empty, operation, operation];
});
const MODES = [...WRITE_MODES, ...OPERATION_MODES];

/** Picks a plane's operation from a table of four, by that plane's bits of two colours. */
export function pickOperation(table: ArrayLike<number>, plane: number, ink: number, paper: number): number {
  return table[(ink >> plane & 1) << 1 | paper >> plane & 1];
}

/** The operation that draws a one-plane source in colour. Here and throughout, a colour is a pixel's value. */
export function operationFor(mode: number, plane: number, ink: number, paper = 0): number {
  return pickOperation(MODES[mode] ?? MODES[0], plane, ink, paper);
}

/** Every operation is `destination & kept ^ flipped`, where both follow from the source. */
export function flipped(operation: number, source: number): number {
  return source & -(operation >> 1 & 1) | ~source & -(operation >> 3 & 1);
}

export function kept(operation: number, source: number): number {
  return (source & -(operation & 1) | ~source & -(operation >> 2 & 1)) ^ flipped(operation, source);
}

/** Combines `words` with one plane's pixels from `left` to `right`, whose first word is at `address`. */
export function combineRow(
  { memory, wordStep }: Bitmap,
  address: number,
  left: number,
  right: number,
  words: number[],
  operation: number,
): void {
  const keepOff = kept(operation, 0), keepChange = keepOff ^ kept(operation, -1);
  const flipOff = flipped(operation, 0), flipChange = flipOff ^ flipped(operation, -1);
  const last = (right >> 4) - (left >> 4), lastAddress = address + last * wordStep;
  // Whole words are quicker, so what lies beside the ends is put back afterwards.
  const before = memory.getInt16(address), after = memory.getInt16(lastAddress);
  let word = 0, at = address;
  // With one plane the words lie side by side, and go two at a time.
  for (; wordStep === 2 && word < last; word += 2, at += 4) {
    const source = words[word] << 16 | words[word + 1] & FULL_WORD;
    memory.setInt32(at, memory.getInt32(at) & (keepOff ^ source & keepChange) ^ flipOff ^ source & flipChange);
  }
  for (; word <= last; word++, at += wordStep) {
    const source = words[word];
    memory.setInt16(at, memory.getInt16(at) & (keepOff ^ source & keepChange) ^ flipOff ^ source & flipChange);
  }
  memory.setInt16(address, before ^ (before ^ memory.getInt16(address)) & FULL_WORD >> (left & 15));
  memory.setInt16(lastAddress, after ^ (after ^ memory.getInt16(lastAddress)) & ~(0x7fff >> (right & 15)));
}

/** Room for the words from `left` to `right`. */
export function rowFor(left: number, right: number): number[] {
  return new Array((right >> 4) - (left >> 4) + 1).fill(0);
}
