/** A font as it lies in guest memory, where Line-A and the VDI hand it to programs. */
import type { SystemFont } from "./fonts.ts";
import { GLYPH_COUNT } from "./sheet.ts";

/** Byte offsets in GEM's font header, and its size. The four pointers are longs; all else but the name is a word. */
export const FontHeader = {
  id: 0,
  points: 2,
  name: 4,
  firstCode: 36,
  lastCode: 38,
  top: 40,
  ascent: 42,
  half: 44,
  descent: 46,
  bottom: 48,
  maxCharWidth: 50,
  maxCellWidth: 52,
  leftOffset: 54,
  rightOffset: 56,
  thicken: 58,
  underlineSize: 60,
  lightenMask: 62,
  skewMask: 64,
  flags: 66,
  horizontalTable: 68,
  offsetTable: 72,
  form: 76,
  formWidth: 80,
  formHeight: 82,
  nextFont: 84,
  size: 88,
} as const;

const SYSTEM_FACE_ID = 1;
const EVERY_OTHER_BIT = 0x5555;
const FLAG_SYSTEM = 1;
const FLAG_BIG_ENDIAN = 4;
const FLAG_MONOSPACED = 8;
/** One more entry than glyphs, since a glyph's width is the difference between two entries. */
const OFFSET_TABLE_SIZE = (GLYPH_COUNT + 1) * 2;

/** The header, the offset table and the form, with pointers that are right at `address`. The length is even. */
export function layOutFont(font: SystemFont, address: number, nextFontAddress: number): Uint8Array {
  const formOffset = FontHeader.size + OFFSET_TABLE_SIZE;
  const bytes = new Uint8Array(formOffset + font.form.length);
  const view = new DataView(bytes.buffer);
  // Italics lean one pixel in two rows: left below the baseline, right above it.
  const leftOffset = font.cellHeight < 8 ? 0 : 1;
  const words: Partial<Record<keyof typeof FontHeader, number>> = {
    id: SYSTEM_FACE_ID,
    points: font.points,
    lastCode: GLYPH_COUNT - 1,
    top: font.top,
    ascent: font.ascent,
    half: font.half,
    descent: font.descent,
    bottom: font.bottom,
    maxCharWidth: font.cellWidth - 1,
    maxCellWidth: font.cellWidth,
    leftOffset,
    rightOffset: font.cellHeight / 2 - leftOffset,
    thicken: 1,
    underlineSize: 1,
    lightenMask: EVERY_OTHER_BIT,
    skewMask: EVERY_OTHER_BIT,
    flags: FLAG_SYSTEM | FLAG_BIG_ENDIAN | FLAG_MONOSPACED,
    formWidth: font.formWidth,
    formHeight: font.cellHeight,
  };
  for (const [field, value] of Object.entries(words)) view.setUint16(FontHeader[field as keyof typeof words], value);
  bytes.set(new TextEncoder().encode(font.name), FontHeader.name);
  view.setUint32(FontHeader.offsetTable, address + FontHeader.size);
  view.setUint32(FontHeader.form, address + formOffset);
  view.setUint32(FontHeader.nextFont, nextFontAddress);
  for (let code = 0; code <= GLYPH_COUNT; code++) view.setUint16(FontHeader.size + code * 2, code * font.cellWidth);
  bytes.set(font.form, formOffset);
  return bytes;
}
