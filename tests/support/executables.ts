/** TOS executables put together by hand, for what the assembler would never write. */

export const longs = (...values) =>
  values.flatMap((value) => [value >>> 24, value >> 16 & 255, value >> 8 & 255, value & 255]);
const padded = (text, length) => [...text.slice(0, length).padEnd(length, "\0")].map((letter) => letter.charCodeAt(0));

export function executable({ text, bss = 0, symbols = [], tail = longs(0) }) {
  return Uint8Array.from([
    0x60,
    0x1a,
    ...longs(text.length, 0, bss, symbols.length, 0, 0),
    0,
    0,
    ...text,
    ...symbols,
    ...tail,
  ]);
}

/** With "a.out", the first 56 bytes of `text` give way to the header. */
export function withSymbols(text, offsets, format) {
  const entries = Object.entries(offsets);
  if (format !== "a.out") {
    const symbols = entries.flatMap(([name, offset]) => {
      const long = format === "gst" && name.length > 8;
      return [...padded(name, 8), 0xa2, long ? 0x48 : 0, ...longs(offset), ...long ? padded(name.slice(8), 14) : []];
    });
    return executable({ text, symbols });
  }
  const names = entries.map(([name]) => `${name}\0`);
  const table = entries.flatMap((
    [, offset],
    i,
  ) => [...longs(4 + names.slice(0, i).join("").length), 5, 0, 0, 0, ...longs(offset)]);
  const strings = padded(names.join(""), names.join("").length);
  const header = longs(0x283a001a, 0x4efb48fa, 0x108, text.length, 0, 0, table.length, 56, 0, 0, 0, 0, 0, 0);
  return executable({
    text: [...header, ...text.slice(56)],
    symbols: [...table, ...longs(strings.length + 4), ...strings],
  });
}
