import type { Hook, Host, IkbdPacket } from "trapline/plugin";
import type { MouseStep } from "../macros.ts";
import { ALL_MODIFIERS, modifierBit, shiftPackets, type Stroke } from "../strokes.ts";

/** Who hears of the user's input. */
export interface Listener {
  /** True if it takes the key. */
  key(stroke: Stroke): boolean;
  /** All four modifiers are down. */
  chord(): void;
  /** `click` is set if the buttons have changed. */
  mouse(click: MouseStep | undefined): "pass" | "swallow" | "moveOnly";
}

type Verdict = IkbdPacket[] | undefined;

/** CodeKeys' place on the IKBD chain. It tells the user's input from played input, and keeps the guest's modifiers true. */
export class Tap {
  /** The modifiers that the user holds. */
  held = 0;
  /** Those that the guest believes to be down. */
  told = 0;
  /** While a macro plays, the user's modifiers are kept from the guest. */
  holdsBack = false;

  readonly #keyHook: Hook;
  #mouseHook?: Hook;
  #buttons = 0;
  /** Keys whose release the guest must not see either. */
  readonly #taken = new Set<number>();

  constructor(private readonly host: Host, private readonly listener: Listener) {
    this.#keyHook = host.hook("ikbd", "key", ({ scancode, down }, source) => {
      if (source !== host.name) return this.#key(scancode, down);
      this.told = down ? this.told | modifierBit(scancode) : this.told & ~modifierBit(scancode);
    });
  }

  /** While CodeKeys is at work it is first in line, and sees the mouse. Idle, a moving mouse costs nothing. */
  engage(isAtWork: boolean): void {
    if (isAtWork === (this.#mouseHook !== undefined)) return;
    if (!isAtWork) return this.#mouseHook = void this.#mouseHook!.remove();
    this.#buttons = 0;
    this.#keyHook.moveToFront();
    this.#mouseHook = this.host.hook(
      "ikbd",
      ["mouse", "pointer"],
      (packet, source) => source === this.host.name ? undefined : this.#mouse(packet),
    );
  }

  #key(scancode: number, down: boolean): Verdict {
    const bit = modifierBit(scancode);
    if (bit) {
      this.held = down ? this.held | bit : this.held & ~bit;
      if (down && this.held === ALL_MODIFIERS) this.listener.chord();
      if (this.holdsBack) return [];
      this.told = this.told & ~bit | this.held & bit;
      return;
    }
    if (!down) return this.#taken.delete(scancode) ? [] : undefined;
    if (!this.listener.key({ scancode, shift: this.held })) {
      return this.#behindModifiers({ type: "key", scancode, down });
    }
    this.#taken.add(scancode);
    return [];
  }

  #mouse(packet: Extract<IkbdPacket, { buttons: number }>): Verdict {
    const { buttons } = packet, isClick = buttons !== this.#buttons;
    this.#buttons = buttons;
    const verdict = this.listener.mouse(
      isClick ? { kind: "mouse", ...this.#placeOf(packet), buttons, shift: this.held } : undefined,
    );
    return verdict === "swallow" ? [] : this.#behindModifiers(verdict === "pass" ? packet : { ...packet, buttons: 0 });
  }

  #placeOf(packet: Extract<IkbdPacket, { buttons: number }>): { x: number; y: number } {
    const from = this.host.input.state().pointer ?? { x: 0, y: 0 }, { resolution } = this.host.tos.info();
    const { x, y } = packet.type === "pointer" ? packet : { x: from.x + packet.dx, y: from.y + packet.dy };
    const within = (value: number, size: number): number => Math.max(0, Math.min(value, size - 1));
    return { x: within(x, resolution === 0 ? 320 : 640), y: within(y, resolution === 2 ? 400 : 200) };
  }

  /** Input that cuts a macro short must come with the user's modifiers, not the macro's. */
  #behindModifiers(packet: IkbdPacket): Verdict {
    const packets = [...shiftPackets(this.told, this.held), packet];
    this.told = this.held;
    return packets;
  }
}
