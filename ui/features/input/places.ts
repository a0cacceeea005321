import { JOYSTICK } from "../../../kernel/bus/ikbd/protocol.ts";
import { Scancode } from "../../../sdk/keyboard.ts";

/** Host keys that the ST names otherwise, or has elsewhere. */
const RENAMED: Readonly<Record<string, keyof typeof Scancode>> = {
  Enter: "Return",
  NumpadEnter: "Enter",
  ShiftLeft: "LeftShift",
  ShiftRight: "RightShift",
  ControlLeft: "Control",
  ControlRight: "Control",
  AltLeft: "Alternate",
  AltRight: "Alternate",
  IntlBackslash: "Iso",
  Home: "ClrHome",
  PageUp: "Help",
  F11: "Help",
  PageDown: "Undo",
  F12: "Undo",
  NumpadAdd: "KeypadPlus",
  NumpadSubtract: "KeypadMinus",
  NumpadDecimal: "KeypadPeriod",
  NumpadParenLeft: "KeypadLeftParen",
  NumpadParenRight: "KeypadRightParen",
};

export const JOYSTICK_KEYS: ReadonlyMap<string, number> = new Map([
  ["ArrowUp", JOYSTICK.up],
  ["ArrowDown", JOYSTICK.down],
  ["ArrowLeft", JOYSTICK.left],
  ["ArrowRight", JOYSTICK.right],
  ["ControlRight", JOYSTICK.fire],
  ["ShiftRight", JOYSTICK.fire],
]);

/** The ST's key in the place of the host's key with this `KeyboardEvent.code`. */
export function scancodeAt(code: string): number | undefined {
  const name = Object.hasOwn(RENAMED, code)
    ? RENAMED[code]
    : code.replace(/^(Key|Arrow)/, "").replace("Numpad", "Keypad");
  return Object.hasOwn(Scancode, name) ? Scancode[name as keyof typeof Scancode] : undefined;
}
