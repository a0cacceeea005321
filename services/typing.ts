import type { Machine } from "../kernel/machine.ts";
import { type Keystroke, keystrokeFor, Scancode } from "../sdk/keyboard.ts";
import type { System } from "./system.ts";

/** Presses and releases a key, with the modifiers that it needs, at the head of the IKBD chain. */
export function typeKey(
  { input }: Machine,
  key: Pick<Keystroke, "scancode"> & Partial<Keystroke>,
  source: string,
): void {
  const held = [...key.control ? [Scancode.Control] : [], ...key.shift ? [Scancode.LeftShift] : [], key.scancode];
  for (const scancode of held) input.send({ type: "key", scancode, down: true }, source);
  for (const scancode of held.toReversed()) input.send({ type: "key", scancode, down: false }, source);
}

/** Types an ST character. One that no key makes goes straight into the buffer, so wait for `input.idle` first. */
export function typeCharacter(system: System, code: number, source: string): void {
  const key = keystrokeFor(code);
  if (key) typeKey(system.machine, key, source);
  else if (!system.machine.input.takeCharacter(code)) system.insertCharacter(code);
}
