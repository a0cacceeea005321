import type { IkbdPacket } from "../../../kernel/events.ts";
import { atariCode } from "../../../sdk/charset.ts";
import { type Keystroke, keystrokeFor, type KeyTables, Scancode } from "../../../sdk/keyboard.ts";
import type { Preferences } from "../../../services/home/settings.ts";
import type { HostKey } from "./messages.ts";
import { JOYSTICK_KEYS, scancodeAt } from "./places.ts";

/** A packet, or an ST character that no key of the guest's layout makes. */
export type Input = IkbdPacket | { readonly type: "character"; readonly code: number };

const SHIFTS: readonly number[] = [Scancode.LeftShift, Scancode.RightShift];
const MODIFIERS: readonly number[] = [...SHIFTS, Scancode.Control, Scancode.Alternate];
const JOYSTICK_PORT = 1;

/**
 * Turns the host's keys into the ST's. By character, it presses whichever key makes that character in the guest's
 * layout, and holds Shift as that key needs: so every host layout is right on every ROM.
 */
export class KeyTranslator {
  /** What each host key that is down has pressed. `shift` is set where the character decides it. */
  readonly #held = new Map<string, { scancode: number; shift?: boolean }>();
  #down = new Set<number>();
  #joystick = 0;

  translate(event: HostKey, mode: Preferences["keys"], tables: KeyTables): Input[] {
    const direction = mode === "joystick" ? JOYSTICK_KEYS.get(event.code) : undefined;
    if (direction) return this.#steer(event.down ? this.#joystick | direction : this.#joystick & ~direction);
    const byCharacter = mode === "characters";
    const typed: Input[] = [];
    const wasHeld = this.#held.delete(event.code);
    // As after a paste, whose shortcut is let go key by key: its modifiers must not come back.
    if (!event.down && !wasHeld) return this.#press(this.#down.intersection(this.#wanted(event, byCharacter)));
    if (event.down) {
      const meaning = byCharacter ? meaningOf(event, tables) : placeOf(event);
      if (typeof meaning === "number") typed.push({ type: "character", code: meaning });
      else if (meaning) this.#held.set(event.code, meaning);
    }
    return [...this.#press(this.#wanted(event, byCharacter)), ...typed];
  }

  releaseAll(): Input[] {
    this.#held.clear();
    return [...this.#press(new Set()), ...this.#joystick ? this.#steer(0) : []];
  }

  #steer(state: number): Input[] {
    this.#joystick = state;
    return [{ type: "joystick", port: JOYSTICK_PORT, state }];
  }

  /** The ST's keys that should be down now, modifiers first. The event's flags outrank presses that were seen or missed. */
  #wanted(event: HostKey, byCharacter: boolean): Set<number> {
    const held = [...this.#held.values()];
    const keys = held.filter(({ scancode }) => !MODIFIERS.includes(scancode));
    const shifts = held.map(({ scancode }) => scancode).filter((key) => SHIFTS.includes(key));
    const shift = keys.at(-1)?.shift ?? (event.shift && (byCharacter || this.#joystick === 0 || shifts.length > 0));
    const commands = !(byCharacter && event.composed) && (byCharacter || this.#joystick === 0);
    return new Set([
      ...shift ? shifts.length > 0 ? shifts : [Scancode.LeftShift] : [],
      ...event.control && commands ? [Scancode.Control] : [],
      ...event.alternate && commands ? [Scancode.Alternate] : [],
      ...keys.map(({ scancode }) => scancode),
    ]);
  }

  #press(wanted: Set<number>): Input[] {
    const [released, pressed] = [[...this.#down.difference(wanted)].reverse(), [...wanted.difference(this.#down)]];
    this.#down = wanted;
    return [
      ...released.map((scancode) => ({ type: "key", scancode, down: false } as const)),
      ...pressed.map((scancode) => ({ type: "key", scancode, down: true } as const)),
    ];
  }
}

function placeOf({ code }: HostKey): { scancode: number } | undefined {
  const scancode = scancodeAt(code);
  return scancode === undefined ? undefined : { scancode };
}

/** The key to press, or else the character to insert. */
function meaningOf(event: HostKey, tables: KeyTables): Partial<Keystroke> & { scancode: number } | number | undefined {
  const { code, key, control, alternate, composed } = event;
  // The host's Caps Lock is already in the characters, and a dead key's comes with the next key.
  if (["CapsLock", "Dead", "AltGraph", "Process", "Unidentified"].includes(key)) return undefined;
  if ([...key].length !== 1) {
    return code === "NumpadEnter" ? placeOf(event) : placeOf({ ...event, code: key }) ?? placeOf(event);
  }
  if (key === " " || code.startsWith("Numpad")) return placeOf(event);
  const isCommand = (control || alternate) && !composed;
  const character = atariCode(isCommand ? key.toLowerCase() : key);
  const stroke = character === undefined ? undefined : keystrokeFor(character, tables);
  if (!isCommand) return stroke ?? character;
  return stroke ? { scancode: stroke.scancode, shift: /\p{L}/u.test(key) ? undefined : stroke.shift } : placeOf(event);
}
