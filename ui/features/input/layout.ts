import { Ascii } from "../../../sdk/ascii.ts";
import { type KeyTables, Scancode, US_KEY_TABLES } from "../../../sdk/keyboard.ts";

const TABLE_SIZE = 128;
/** What every country's tables have in common. */
const LANDMARKS = [
  [Scancode.Escape, Ascii.escape],
  [Scancode.Backspace, Ascii.backspace],
  [Scancode.Return, Ascii.carriageReturn],
  [Scancode.Space, Ascii.space],
] as const;
const [SMALL_S, CAPITAL_S] = [US_KEY_TABLES.unshifted[Scancode.S], US_KEY_TABLES.shifted[Scancode.S]];

/** The keyboard layout of a ROM, found by the look of its tables. US if it has none that can be told. */
export function keyTablesIn(rom: Uint8Array): KeyTables {
  const tables: Uint8Array[] = [];
  for (let start = 0; start + TABLE_SIZE <= rom.length; start++) {
    if (LANDMARKS.every(([scancode, code]) => rom[start + scancode] === code)) {
      tables.push(rom.slice(start, start + TABLE_SIZE));
    }
  }
  const unshifted = tables.find((table) => table[Scancode.S] === SMALL_S);
  const shifted = tables.find((table) =>
    table[Scancode.S] === CAPITAL_S && table[Scancode.Slash] !== unshifted?.[Scancode.Slash]
  );
  return unshifted && shifted ? { unshifted, shifted, capsLock: shifted } : US_KEY_TABLES;
}
