import { type Host, Scancode, Shift } from "trapline/plugin";
import { keyName, MODIFIERS } from "./hot-keys.ts";

const BITS = new Map<number, number>(MODIFIERS.map((name) => [Scancode[name], Shift[name]]));

/** Offers each key to `take`. The guest gets neither the press nor the release of one that it takes. */
export function catchKeys(host: Host, take: (key: string) => boolean): void {
  const taken = new Set<number>();
  let shift = 0;
  host.hook("ikbd", "key", ({ scancode, down }) => {
    const bit = BITS.get(scancode);
    if (bit) return void (shift = down ? shift | bit : shift & ~bit);
    if (down && take(keyName(scancode, shift))) return (taken.add(scancode), null);
    return taken.delete(scancode) && !down ? null : undefined;
  });
}
