import { CYCLES_PER_SECOND } from "../clock.ts";
import { Chip, type Timebase } from "./chip.ts";
import type { IoDevice } from "./memory.ts";
import type { Mfp } from "./mfp.ts";
import { MFP, MFP_CHANNEL, RSR, TSR, UCR } from "./mfp-registers.ts";
import { NO_BYTE, type SerialPeer } from "./serial-port.ts";

/** Start and stop bits for each value of the format field. */
const FRAMING_BITS = [0, 2, 2.5, 3];
/** The line's speed while Timer D, its clock, stands still. */
const FALLBACK_BAUD = 9600;
const LOOPBACK = TSR.high | TSR.low;
const TSR_STATUS = TSR.bufferEmpty | TSR.underrun | TSR.end;

interface UsartState {
  syncCharacter: number;
  control: number;
  receiverStatus: number;
  transmitterStatus: number;
  received: number;
  toSend: number;
  /** The bytes on the two lines. */
  arriving: number;
  leaving: number;
  requestToSend: boolean;
}

function cleared(): UsartState {
  return {
    syncCharacter: 0,
    control: 0,
    receiverStatus: 0,
    transmitterStatus: TSR.bufferEmpty,
    received: 0,
    toSend: 0,
    arriving: NO_BYTE,
    leaving: NO_BYTE,
    requestToSend: true,
  };
}

/** The MFP's serial port. The peer waits while the receiver is off or full or RTS is off, so no byte is overrun. */
export class Usart extends Chip<UsartState> implements IoDevice {
  readonly #mfp: Mfp;
  readonly #peer: SerialPeer;
  readonly #arrival = this.alarm((due) => this.#deliver(due));
  readonly #departure = this.alarm((due) => this.#finishSending(due));

  constructor(time: Timebase, mfp: Mfp, peer: SerialPeer) {
    super(time, cleared());
    this.#mfp = mfp;
    this.#peer = peer;
  }

  /** Whether all that the guest wrote has left. */
  get drained(): boolean {
    return this.state.leaving === NO_BYTE;
  }

  reset(): void {
    this.restart(cleared());
  }

  setRequestToSend(active: boolean): void {
    this.state.requestToSend = active;
    this.listen();
  }

  /** Starts the peer's next byte down the line, if the line is free. */
  listen(from = this.clock.cycles): void {
    const state = this.state;
    if (state.arriving !== NO_BYTE || !state.requestToSend || !(state.receiverStatus & RSR.enable)) return;
    state.arriving = this.#peer.nextByte();
    if (state.arriving !== NO_BYTE) this.#arrival.set(from + this.#byteCycles());
  }

  read8(address: number): number {
    const state = this.state;
    const { transmitterStatus, received } = state;
    switch (address) {
      case MFP.scr:
        return state.syncCharacter;
      case MFP.ucr:
        return state.control;
      case MFP.rsr:
        return state.receiverStatus;
      case MFP.tsr:
        state.transmitterStatus &= ~TSR.underrun;
        return transmitterStatus;
      default:
        state.receiverStatus &= ~RSR.bufferFull;
        if (state.arriving !== NO_BYTE && this.#arrival.due === Infinity) {
          this.#arrival.set(this.clock.cycles + this.#byteCycles());
        }
        return received;
    }
  }

  write8(address: number, value: number): void {
    const state = this.state;
    switch (address) {
      case MFP.scr:
        state.syncCharacter = value;
        break;
      case MFP.ucr:
        state.control = value;
        break;
      case MFP.rsr:
        state.receiverStatus = state.receiverStatus & RSR.bufferFull | value & (RSR.stripSync | RSR.enable);
        return this.listen();
      case MFP.tsr:
        state.transmitterStatus = state.transmitterStatus & TSR.bufferEmpty | value & ~TSR_STATUS |
          (value & TSR.enable ? 0 : TSR.end);
        return this.#startSending(this.clock.cycles);
      default:
        state.toSend = value;
        state.transmitterStatus &= ~TSR.bufferEmpty;
        return this.#startSending(this.clock.cycles);
    }
  }

  #deliver(now: number): void {
    const state = this.state;
    if (state.receiverStatus & RSR.bufferFull) return;
    this.#store(state.arriving);
    state.arriving = NO_BYTE;
    this.listen(now);
  }

  #store(byte: number): void {
    this.state.received = byte & this.#dataMask();
    this.state.receiverStatus |= RSR.bufferFull;
    this.#mfp.interrupt(MFP_CHANNEL.receiveFull);
  }

  #startSending(now: number): void {
    const state = this.state;
    if (state.leaving !== NO_BYTE || (state.transmitterStatus & (TSR.bufferEmpty | TSR.enable)) !== TSR.enable) return;
    state.leaving = state.toSend & this.#dataMask();
    state.transmitterStatus |= TSR.bufferEmpty;
    this.#departure.set(now + this.#byteCycles());
    this.#mfp.interrupt(MFP_CHANNEL.transmitEmpty);
  }

  #finishSending(now: number): void {
    const state = this.state;
    if ((state.transmitterStatus & LOOPBACK) === LOOPBACK) this.#store(state.leaving);
    else this.#peer.accept(state.leaving);
    state.leaving = NO_BYTE;
    if (!(state.transmitterStatus & TSR.bufferEmpty)) return this.#startSending(now);
    state.transmitterStatus |= TSR.underrun;
    this.#mfp.interrupt(MFP_CHANNEL.transmitError);
  }

  #dataBits(): number {
    return 8 - ((this.state.control & UCR.wordLength) >> 5);
  }

  #dataMask(): number {
    return (1 << this.#dataBits()) - 1;
  }

  /** Timer D's output toggles at each time-out, so the clock's period is two of them. */
  #byteCycles(): number {
    const { control } = this.state;
    const bitCycles = this.#mfp.timers[3].period * 2 * (control & UCR.divideBy16 ? 16 : 1);
    const bits = this.#dataBits() + FRAMING_BITS[(control & UCR.format) >> 3] + (control & UCR.parity ? 1 : 0);
    return Math.round(bits * (bitCycles || CYCLES_PER_SECOND / FALLBACK_BAUD));
  }
}
