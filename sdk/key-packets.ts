import type { IkbdPacket } from "../kernel/events.ts";
import { atariCode } from "./charset.ts";
import { keystrokeFor, Scancode } from "./keyboard.ts";

/** A key pressed and released, while others are held. */
export function keyPackets(scancode: number, held: readonly number[] = []): IkbdPacket[] {
  const keys = [...held, scancode];
  const packet = (down: boolean) => (scancode: number): IkbdPacket => ({ type: "key", scancode, down });
  return [...keys.map(packet(true)), ...keys.toReversed().map(packet(false))];
}

/** Text as it is typed on the US keyboard. A line end is Return. */
export function textPackets(text: string): IkbdPacket[] {
  return [...text.replace(/\r?\n/g, "\r")].flatMap((character) => {
    const key = keystrokeFor(atariCode(character) ?? -1);
    if (!key) throw new RangeError(`no key makes ${JSON.stringify(character)}`);
    return keyPackets(key.scancode, [
      ...key.control ? [Scancode.Control] : [],
      ...key.shift ? [Scancode.LeftShift] : [],
    ]);
  });
}
