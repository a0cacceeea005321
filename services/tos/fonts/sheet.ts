/**
 * Reads a glyph sheet, the text form of a font. A sheet is 32 bands with blank lines between them. A band is a line of
 * eight codes (`0x40 0x41 ...`) and then the rows of those glyphs side by side, in `.` and `#`, one space apart.
 */

export const GLYPH_COUNT = 256;
const GLYPHS_PER_BAND = 8;

export interface Cell {
  readonly cellWidth: number;
  readonly cellHeight: number;
}

function codeName(code: number): string {
  return `0x${code.toString(16).padStart(2, "0")}`;
}

/** Says what is wrong with a row of a band. */
function rowFault(text: string, firstCode: number, row: number, cellWidth: number): string {
  const cells = text.split(" ");
  const index = cells.findIndex((cell) => cell.length !== cellWidth || /[^.#]/.test(cell));
  if (index < 0 || index >= GLYPHS_PER_BAND) return `expected ${GLYPHS_PER_BAND} glyphs, found ${cells.length}`;
  return `row ${row} of glyph ${codeName(firstCode + index)} must be ${cellWidth} of . and #, not "${cells[index]}"`;
}

/** Each pixel row of the whole font, from code 0 to code 255. */
function readRows(name: string, sheet: string, { cellWidth, cellHeight }: Cell): string[] {
  const lines = sheet.split("\n");
  const rowPattern = new RegExp(`^[.#]{${cellWidth}}(?: [.#]{${cellWidth}}){${GLYPHS_PER_BAND - 1}}$`);
  const rows: string[] = Array(cellHeight).fill("");
  let line = 0;
  const fault = (cause: string): Error => new Error(`${name}, line ${line + 1} of its sheet: ${cause}`);

  for (let code = 0; code < GLYPH_COUNT; code += GLYPHS_PER_BAND) {
    while (lines[line] === "") line++;
    if (!lines[line]?.startsWith(codeName(code))) throw fault(`expected the codes from ${codeName(code)}`);
    line++;
    for (let row = 0; row < cellHeight; row++, line++) {
      const text = lines[line] ?? "";
      if (!rowPattern.test(text)) throw fault(rowFault(text, code, row, cellWidth));
      rows[row] += text;
    }
  }
  while (lines[line] === "") line++;
  if (line < lines.length) throw fault("text follows the last glyph");
  return rows;
}

/** A sheet as GEM's font form: one strip of all the glyphs, a bit to a pixel. */
export function readSheet(name: string, sheet: string, cell: Cell): Uint8Array {
  // This runs once, cold, at every start. Whole-string conversions take a fraction of the time of a loop over pixels.
  const bits = readRows(name, sheet, cell).join("").replaceAll(" ", "").replaceAll(".", "0").replaceAll("#", "1");
  return Uint8Array.fromHex(BigInt(`0b${bits}`).toString(16).padStart(bits.length / 4, "0"));
}
