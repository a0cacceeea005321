import { CYCLES_PER_SECOND } from "../clock.ts";
import type { EventStream } from "../events.ts";
import { Chip, type Timebase } from "./chip.ts";

/** The Centronics port and the pace of the printer on it. Each byte printed is a `printer` event. */
export class PrinterPort extends Chip<{ printing: boolean }> {
  /** The busy line stays up for one byte's time after each strobe. */
  bytesPerSecond = Infinity;
  #connected = true;
  readonly #events: EventStream;
  readonly #setBusy: (busy: boolean) => void;
  readonly #ready = this.alarm(() => this.#setPrinting(false));

  constructor(time: Timebase, events: EventStream, setBusy: (busy: boolean) => void) {
    super(time, { printing: false });
    this.#events = events;
    this.#setBusy = setBusy;
  }

  get connected(): boolean {
    return this.#connected;
  }

  set connected(connected: boolean) {
    this.#connected = connected;
    this.#setBusy(this.busy);
  }

  /** With no printer, the line floats high. */
  get busy(): boolean {
    return this.state.printing || !this.#connected;
  }

  reset(): void {
    this.#ready.set(Infinity);
    this.#setPrinting(false);
  }

  strobe(byte: number): void {
    if (!this.#connected) return;
    this.#events.emit({ kind: "printer", byte });
    // Even the fastest printer pulses the line, since spoolers wait for its interrupt.
    this.#setPrinting(true);
    const cycles = Math.round(CYCLES_PER_SECOND / this.bytesPerSecond);
    if (cycles === 0) this.#setPrinting(false);
    else this.#ready.set(this.clock.cycles + cycles);
  }

  #setPrinting(printing: boolean): void {
    this.state.printing = printing;
    this.#setBusy(this.busy);
  }
}
