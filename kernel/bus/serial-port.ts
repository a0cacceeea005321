import { Chip, type Timebase } from "./chip.ts";

export const NO_BYTE = -1;

/** What is at the other end of a serial chip's cable. */
export interface SerialPeer {
  /** The next byte for the guest, or `NO_BYTE`. The chip asks whenever its line is free. */
  nextByte(): number;
  /** A byte from the guest has arrived whole. */
  accept(byte: number): void;
}

/** The host's end of the RS-232 or MIDI cable. */
export class SerialPort extends Chip<{ waiting: number[]; taken: number }> implements SerialPeer {
  onSend?: (byte: number) => void;
  readonly #wake: () => void;

  constructor(time: Timebase, wake: () => void) {
    super(time, { waiting: [], taken: 0 });
    this.#wake = wake;
  }

  /** How many bytes have yet to start down the line. */
  get waiting(): number {
    return this.state.waiting.length - this.state.taken;
  }

  /** Queues bytes for the guest, which gets them at the speed of the line. */
  receive(bytes: Iterable<number>): void {
    if (this.waiting === 0) this.state = { waiting: [], taken: 0 };
    for (const byte of bytes) this.state.waiting.push(byte & 0xff);
    this.#wake();
  }

  nextByte(): number {
    return this.waiting > 0 ? this.state.waiting[this.state.taken++] : NO_BYTE;
  }

  accept(byte: number): void {
    this.onSend?.(byte);
  }
}
