import { glyphOf } from "./characters.ts";
import type { Document, Look } from "./document.ts";
import type { Chunk, Range, Source } from "./source.ts";

export const ROW_BYTES = 16;
export const RADIX = { decimal: 10, hex: 16 } as const;
/** The columns at which a row's two fields start, and the width of a byte in each. */
export const FIELDS = { hex: { start: 12, width: 3 }, characters: { start: 62, width: 1 } } as const;

const OFFSET_DIGITS = 10;
const COLUMN_NUMBERS = Array.from({ length: ROW_BYTES }, (_, column) => column);

function inColumns(offset: string, cells: readonly string[], characters: readonly string[]): string {
  const left = offset.padStart(OFFSET_DIGITS).padEnd(FIELDS.hex.start) + cells.join(" ");
  return left.padEnd(FIELDS.characters.start) + characters.join("");
}

const digits = (value: number, base: Look["base"]): string => value.toString(RADIX[base]).toUpperCase();

export function hexHeading(base: Look["base"]): string {
  const numbers = COLUMN_NUMBERS.map((column) => digits(column, base));
  return inColumns(base, numbers.map((number) => number.padStart(2)), numbers.map((number) => number.at(-1)!));
}

export function hexRow(offset: number, bytes: Uint8Array, base: Look["base"]): string {
  return inColumns(
    (base === "hex" ? "$" : "") + digits(offset, base),
    [...bytes].map((byte) => digits(byte, "hex").padStart(2, "0")),
    [...bytes].map((byte) => byte === 0 ? "." : glyphOf(byte)),
  );
}

export class HexDocument implements Document {
  readonly mode = "binary";
  readonly isUtf8 = false;
  readonly count: number;

  constructor(readonly source: Source) {
    this.count = Math.ceil(source.size / ROW_BYTES);
  }

  nearest(row: number): Promise<number> {
    return Promise.resolve(Math.max(0, Math.min(row, this.count - 1)));
  }

  async show(row: number, { base }: Look): Promise<string | undefined> {
    const offset = row * ROW_BYTES;
    return row < this.count ? hexRow(offset, await this.source.read(offset, offset + ROW_BYTES), base) : undefined;
  }

  ranges(first: number, end: number): Promise<Range[]> {
    return Promise.resolve(
      first < this.count ? [[first * ROW_BYTES, Math.min(end * ROW_BYTES, this.source.size)]] : [],
    );
  }

  chunks(from: number, to: number): AsyncIterable<Chunk> {
    return this.source.chunks(from, to);
  }

  placeOf(offset: number): Promise<{ row: number; column: number }> {
    const { start, width } = FIELDS.hex;
    return Promise.resolve({ row: Math.floor(offset / ROW_BYTES), column: start + offset % ROW_BYTES * width });
  }
}
