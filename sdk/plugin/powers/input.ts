import type { IkbdPacket } from "../../../kernel/events.ts";
import { keyPackets, textPackets } from "../../key-packets.ts";
import type { Link } from "../link.ts";

/** Input enters at the head of the IKBD chain, under the plugin's name, as fast as the guest takes it. Needs `input`. */
export interface Input {
  /** Resolves when all of it has reached the guest. What was sent cannot be called back. */
  send(...packets: readonly IkbdPacket[]): Promise<void>;
  /** Presses and releases a key, while others are held. */
  press(scancode: number, held?: readonly number[]): Promise<void>;
  /** Throws for a character that no key makes. */
  type(text: string): Promise<void>;
  /** As `send`, but each key waits until the guest has dealt with the last, for up to 100 ms. The user's input gets by. */
  play(packets: readonly IkbdPacket[]): Promise<void>;
  /** Drops what `play` has not sent yet. Modifiers and buttons that are down stay down. */
  cancel(): void;
  /** Resolves when the guest next looks for a key, or after `patience` milliseconds. */
  ready(patience: number): Promise<void>;
  /** While more is coming, `trapline run` does not give up on a program that waits for a key. */
  announce(coming: boolean): void;
  /** The bits of Kbshift, and the pointer if the guest has one. `input:state` is enough for this. */
  state(): { shift: number; pointer?: { x: number; y: number } };
}

export function input(link: Link): Input {
  const send = (packets: readonly IkbdPacket[]): Promise<void> => link.request("input.send", { packets });
  return {
    send: (...packets) => send(packets),
    press: (scancode, held) => send(keyPackets(scancode, held)),
    type: (text) => send(textPackets(text)),
    play: (packets) => link.request("input.play", { packets }),
    cancel: () => link.ask("input.cancel", {}),
    ready: (patience) => link.request("input.ready", { patience }),
    announce: (coming) => link.ask("input.announce", { coming }),
    state: () => link.ask("input.state", {}),
  };
}
