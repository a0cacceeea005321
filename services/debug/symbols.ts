import { decodeAtari } from "../../sdk/charset.ts";
import type { Executable } from "../tos/gemdos/executable.ts";

/** A name in the text segment. `offset` counts from the segment's start. */
export interface CodeSymbol {
  readonly name: string;
  readonly offset: number;
}

const Dri = { name: 0, type: 8, value: 10, size: 14 } as const;
const DRI_TEXT = 0x0200;
/** GST's extension: the next entry holds 14 more characters of the name. */
const DRI_LONG_NAME = 0x0048;
/** Pure C's linker marks file names with the text bit and this one. */
const DRI_FILE_NAME = 0x0080;

/** MiNT's a.out header lies at the start of the text segment, after a jump around it. */
const Aout = { jumps: [0x283a001a, 0x203a001a], symbolsSize: 24, symbolFormat: 52, size: 56 } as const;
const GNU_FORMAT = 0;
const Nlist = { name: 0, type: 4, value: 8, size: 12 } as const;
const NLIST_EXTERNAL = 0x01;
const NLIST_TEXT = [0x04, 0x0f];
const LONGEST_NAME = 200;

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function nameAt(bytes: Uint8Array, start: number, longest: number): string {
  return decodeAtari(bytes.subarray(start, start + longest)).split("\0")[0];
}

function driSymbols(table: Uint8Array): CodeSymbol[] {
  const view = viewOf(table), symbols: CodeSymbol[] = [];
  for (let at = 0; at + Dri.size <= table.length; at += Dri.size) {
    const type = view.getUint16(at + Dri.type), offset = view.getUint32(at + Dri.value);
    let name = nameAt(table, at + Dri.name, Dri.type);
    if ((type & DRI_LONG_NAME) === DRI_LONG_NAME) name += nameAt(table, at += Dri.size, Dri.size);
    if (type & DRI_TEXT && !(type & DRI_FILE_NAME)) symbols.push({ name, offset });
  }
  return symbols;
}

function aoutSymbols(table: Uint8Array, entriesSize: number): CodeSymbol[] {
  const view = viewOf(table), symbols: CodeSymbol[] = [];
  for (let at = 0; at + Nlist.size <= Math.min(entriesSize, table.length); at += Nlist.size) {
    const type = table[at + Nlist.type];
    if (!NLIST_TEXT.includes(type) && !NLIST_TEXT.includes(type & ~NLIST_EXTERNAL)) continue;
    const name = nameAt(table, entriesSize + view.getUint32(at + Nlist.name), LONGEST_NAME);
    symbols.push({ name, offset: view.getUint32(at + Nlist.value) });
  }
  return symbols;
}

/** The code symbols of a DRI, GST or a.out table, by address. What cannot be read is left out. */
export function codeSymbols({ image, symbols, textSize }: Executable): CodeSymbol[] {
  const text = viewOf(image);
  const isGnu = image.length >= Aout.size && Aout.jumps.some((jump) => jump === text.getUint32(0)) &&
    text.getUint32(Aout.symbolFormat) === GNU_FORMAT;
  return (isGnu ? aoutSymbols(symbols, text.getUint32(Aout.symbolsSize)) : driSymbols(symbols))
    // Object files' names and compilers' own labels say less than the function around them.
    .filter(({ name, offset }) => offset < textSize && !/^$|\.o$|^\.L|^gcc2?_compiled/.test(name))
    .sort((a, b) => a.offset - b.offset);
}
