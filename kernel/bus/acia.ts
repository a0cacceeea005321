import { millisecondsToCycles } from "../clock.ts";
import { E_CLOCK_CYCLES, waitForEClock } from "../cpu/bus-cycle.ts";
import { Chip, FLOATING, type Timebase } from "./chip.ts";
import type { IoDevice } from "./memory.ts";
import { NO_BYTE, type SerialPeer } from "./serial-port.ts";

/** Each control register reads as the status register. */
export const ACIA = { keyboardControl: 0xfffc00, keyboardData: 0xfffc02, midiControl: 0xfffc04, midiData: 0xfffc06 };

export const ACIA_CONTROL = {
  divideBy16: 0x01,
  divideBy64: 0x02,
  masterReset: 0x03,
  eightBitsOneStop: 0x14,
  transmitInterrupt: 0x20,
  receiveInterrupt: 0x80,
} as const;

export const ACIA_STATUS = { receiveFull: 0x01, transmitEmpty: 0x02, overrun: 0x20, interrupt: 0x80 } as const;

const UNREAD = ACIA_STATUS.receiveFull | ACIA_STATUS.overrun;
const DATA_REGISTER = 0x02;
const DIVIDER_FIELD = 0x03;
const TRANSMIT_FIELD = 0x60;
const DIVIDERS = [1, 16, 64];
/** Bits on the line, start and stop included, for each value of the word-select field. */
const FRAME_BITS = [11, 11, 10, 10, 11, 10, 11, 11];
/** The ACIAs' 500 kHz clock is the CPU's divided by 16. */
const CYCLES_PER_CLOCK = 16;
/**
 * A real ACIA is overrun by the very next byte. Here that byte waits a while, so that a long system call on the host,
 * which takes no interrupts, loses no keys.
 */
const OVERRUN_PATIENCE = millisecondsToCycles(250);

interface AciaState {
  control: number;
  status: number;
  received: number;
  receivedAt: number;
  toSend: number;
  /** The bytes on the two lines. */
  arriving: number;
  leaving: number;
}

function cleared(): AciaState {
  const [control, status] = [ACIA_CONTROL.masterReset, ACIA_STATUS.transmitEmpty];
  return { control, status, received: 0, receivedAt: 0, toSend: 0, arriving: NO_BYTE, leaving: NO_BYTE };
}

/** An MC6850. The ST has one for the keyboard and one for MIDI. */
export class Acia extends Chip<AciaState> implements IoDevice {
  readonly beat = E_CLOCK_CYCLES;
  readonly #peer: SerialPeer;
  readonly #interruptChanged: () => void;
  readonly #arrival = this.alarm((due) => this.#deliver(due));
  readonly #departure = this.alarm((due) => this.#finishSending(due));

  constructor(time: Timebase, peer: SerialPeer, interruptChanged: () => void) {
    super(time, cleared());
    this.#peer = peer;
    this.#interruptChanged = interruptChanged;
  }

  get interrupting(): boolean {
    const { control, status } = this.state;
    return (control & ACIA_CONTROL.receiveInterrupt) !== 0 && (status & ACIA_STATUS.receiveFull) !== 0 ||
      (control & TRANSMIT_FIELD) === ACIA_CONTROL.transmitInterrupt && (status & ACIA_STATUS.transmitEmpty) !== 0;
  }

  /** Whether a byte is on its way to the guest, or waits for a guest that still reads. */
  get receiving(): boolean {
    const { arriving, status } = this.state;
    return arriving !== NO_BYTE || (status & ACIA_STATUS.receiveFull) !== 0 && !this.#neglected(this.clock.cycles);
  }

  /** Whether all that the guest wrote has left. */
  get drained(): boolean {
    return this.state.leaving === NO_BYTE;
  }

  reset(): void {
    this.restart(cleared());
    this.#interruptChanged();
  }

  /** Starts the peer's next byte down the line, if the line is free. */
  listen(from = this.clock.cycles): void {
    const state = this.state;
    if (state.arriving !== NO_BYTE || this.#held()) return;
    state.arriving = this.#peer.nextByte();
    if (state.arriving !== NO_BYTE) this.#arrival.set(from + this.#byteCycles());
  }

  read8(address: number): number {
    const state = this.state;
    if (address & 1) return FLOATING;
    this.#wait();
    if (!(address & DATA_REGISTER)) return state.status | (this.interrupting ? ACIA_STATUS.interrupt : 0);
    if (state.status & UNREAD) {
      state.status &= ~UNREAD;
      this.#interruptChanged();
    }
    return state.received;
  }

  steadyUntil(address: number): number {
    return address & DATA_REGISTER && this.state.status & UNREAD ? 0 : Infinity;
  }

  write8(address: number, value: number): void {
    const state = this.state;
    if (address & 1) return;
    this.#wait();
    if (address & DATA_REGISTER) {
      if (this.#held()) return;
      state.toSend = value;
      state.status &= ~ACIA_STATUS.transmitEmpty;
      this.#interruptChanged();
      this.#startSending(this.clock.cycles);
    } else {
      state.control = value;
      if (this.#held()) state.status = ACIA_STATUS.transmitEmpty;
      this.listen();
    }
    this.#interruptChanged();
  }

  #wait(): void {
    this.clock.spend(waitForEClock(this.clock.cycles));
  }

  #held(): boolean {
    return (this.state.control & DIVIDER_FIELD) === ACIA_CONTROL.masterReset;
  }

  #neglected(now: number): boolean {
    return now - this.state.receivedAt >= OVERRUN_PATIENCE;
  }

  #byteCycles(): number {
    const { control } = this.state;
    return FRAME_BITS[control >> 2 & 7] * (DIVIDERS[control & DIVIDER_FIELD] ?? 1) * CYCLES_PER_CLOCK;
  }

  #deliver(now: number): void {
    const state = this.state;
    if (state.status & ACIA_STATUS.receiveFull) {
      if (!this.#neglected(now)) return this.#arrival.set(now + this.#byteCycles());
      state.status |= ACIA_STATUS.overrun;
    } else if (!this.#held()) {
      state.received = state.arriving;
      state.receivedAt = this.clock.cycles;
      state.status |= ACIA_STATUS.receiveFull;
    }
    state.arriving = NO_BYTE;
    this.#interruptChanged();
    this.listen(now);
  }

  #startSending(now: number): void {
    const state = this.state;
    if (state.leaving !== NO_BYTE || state.status & ACIA_STATUS.transmitEmpty) return;
    state.leaving = state.toSend;
    state.status |= ACIA_STATUS.transmitEmpty;
    this.#departure.set(now + this.#byteCycles());
  }

  #finishSending(now: number): void {
    const byte = this.state.leaving;
    this.state.leaving = NO_BYTE;
    this.#startSending(now);
    this.#interruptChanged();
    this.#peer.accept(byte);
  }
}
