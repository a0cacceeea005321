import { type Signal, signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { Scancode, US_KEY_TABLES } from "../../../sdk/keyboard.ts";
import { moveByArrows } from "../../page/widgets.tsx";
import { input, paste } from "./link.ts";

type KeyName = keyof typeof Scancode;

const ROWS = [
  "F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 Help Undo",
  "Escape Digit1 Digit2 Digit3 Digit4 Digit5 Digit6 Digit7 Digit8 Digit9 Digit0 Minus Equal Backquote Backspace",
  "Tab Q W E R T Y U I O P BracketLeft BracketRight Backslash Delete",
  "Control A S D F G H J K L Semicolon Quote Return Insert ClrHome",
  "LeftShift Z X C V B N M Comma Period Slash KeypadLeftParen KeypadRightParen Up Enter",
  "Alternate Space CapsLock Left Down Right",
].map((row) => row.split(" ") as KeyName[]);

const LABELS: Partial<Record<KeyName, string>> = {
  Escape: "Esc",
  LeftShift: "Shift",
  ClrHome: "Clr Home",
  CapsLock: "Caps Lock",
  Up: "↑",
  Down: "↓",
  Left: "←",
  Right: "→",
};
const LATCHING: readonly KeyName[] = ["LeftShift", "Control", "Alternate"];
/** Long enough for a game that looks at the keyboard once a frame. Modifiers must not last into the next key. */
const PRESS_MS = 50;

export const keysShown: Signal<boolean> = signal(false);

function labelOf(name: KeyName): string {
  const character = String.fromCharCode(US_KEY_TABLES.capsLock[Scancode[name]]);
  return LABELS[name] ?? (/[!-~]/.test(character) ? character : name);
}

function PasteField(): VNode {
  const text = useSignal("");
  return (
    <div class="row">
      <textarea
        rows={1}
        aria-label="Text to type"
        placeholder="Text to type on the ST"
        value={text.value}
        onInput={(event) => text.value = event.currentTarget.value}
      />
      <button
        type="button"
        disabled={text.value === ""}
        onClick={() => paste(text.value).then(() => text.value = "")}
      >
        Type it
      </button>
    </div>
  );
}

/** For the keys that a host lacks or its browser keeps. Shift, Control and Alternate stay down for the next key. */
export function OnScreenKeys(): VNode | null {
  const latched = useSignal<readonly KeyName[]>([]), focused = useSignal(ROWS[0][0]);
  if (!keysShown.value) return null;

  function press(name: KeyName): void {
    const held = latched.value;
    if (LATCHING.includes(name)) {
      latched.value = held.includes(name) ? held.filter((other) => other !== name) : [...held, name];
      return;
    }
    const scancodes = [...held, name].map((key) => Scancode[key]);
    const send = (scancode: number, down: boolean): void => input.tell("packet", { type: "key", scancode, down });
    scancodes.forEach((scancode) => send(scancode, true));
    setTimeout(() => scancodes.reverse().forEach((scancode) => send(scancode, false)), held.length > 0 ? 0 : PRESS_MS);
    latched.value = [];
  }

  const key = (name: KeyName): VNode => (
    <button
      type="button"
      key={name}
      data-item={name}
      tabIndex={name === focused.value ? 0 : -1}
      aria-pressed={LATCHING.includes(name) ? latched.value.includes(name) : undefined}
      onMouseDown={(event) => event.preventDefault()}
      onFocus={() => focused.value = name}
      onClick={() => press(name)}
    >
      {labelOf(name)}
    </button>
  );

  return (
    <div class="keys stack">
      <div class="board" role="group" aria-label="The ST's keys" onKeyDown={moveByArrows}>
        {ROWS.map((row) => <div key={row[0]}>{row.map(key)}</div>)}
      </div>
      <PasteField />
    </div>
  );
}
