import { Scancode, Shift } from "../keyboard.ts";
import type { KeyEvent } from "./types.ts";

export const EITHER_SHIFT = Shift.LeftShift | Shift.RightShift;
export const COMMAND_KEYS = Shift.Control | Shift.Alternate;

const MODIFIERS = new Map([
  ["Shift", EITHER_SHIFT],
  ["LeftShift", Shift.LeftShift],
  ["RightShift", Shift.RightShift],
  ["Control", Shift.Control],
  ["Alternate", Shift.Alternate],
]);

export interface Chord {
  readonly modifiers: readonly string[];
  /** A name in `Scancode`, or one character. */
  readonly key: string;
}

/** Reads "Control+S", "F1" or "+". None if it names no key. */
export function parseChord(text: string): Chord | undefined {
  const modifiers = text.split(/\+(?=.)/), last = modifiers.pop()!;
  const key = /^[a-z]$/.test(last) ? last.toUpperCase() : last;
  const isKnown = (key.length === 1 || Object.hasOwn(Scancode, key)) && modifiers.every((name) => MODIFIERS.has(name));
  return isKnown ? { modifiers, key } : undefined;
}

/** Whether the event is one of these chords, with no other modifier. A digit or a sign is met by any key that types it. */
export function isKey(event: KeyEvent, ...chords: readonly string[]): boolean {
  return chords.some((text) => {
    const chord = parseChord(text);
    if (!chord) throw new RangeError(`there is no key ${text}`);
    const isNamed = Object.hasOwn(Scancode, chord.key);
    const wanted = chord.modifiers.map((name) => MODIFIERS.get(name)!);
    const allowed = wanted.reduce((all, bits) => all | bits, isNamed ? 0 : EITHER_SHIFT);
    return (isNamed ? event.key : event.character) === chord.key && wanted.every((bits) => event.shift & bits) &&
      !(event.shift & (EITHER_SHIFT | COMMAND_KEYS) & ~allowed);
  });
}
