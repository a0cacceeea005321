import { Exception } from "../exceptions.ts";
import type { Beam } from "./beam.ts";
import { Chip, FLOATING, type Timebase } from "./chip.ts";
import { type Interrupts, LEVEL } from "./interrupts.ts";
import type { IoDevice } from "./memory.ts";
import { GPIP, MFP, MFP_CHANNEL, TIMER_MODE, VR } from "./mfp-registers.ts";
import { INTERRUPT_DELAY, MfpTimer } from "./mfp-timer.ts";

const PIN_CHANNELS = [
  MFP_CHANNEL.printerBusy,
  MFP_CHANNEL.carrierDetect,
  MFP_CHANNEL.clearToSend,
  MFP_CHANNEL.blitter,
  MFP_CHANNEL.acia,
  MFP_CHANNEL.disk,
  MFP_CHANNEL.ring,
  MFP_CHANNEL.monitor,
];
const TIMER_CHANNELS = [MFP_CHANNEL.timerA, MFP_CHANNEL.timerB, MFP_CHANNEL.timerC, MFP_CHANNEL.timerD];

/**
 * The inputs of Timers A and B, which the state keeps above the eight pins. Each shares its bit in the active edge register
 * with a pin, and takes over that pin's interrupt while it measures pulses.
 */
const TIMER_INPUTS = [{ input: 0x100, pin: GPIP.acia }, { input: 0x200, pin: GPIP.blitter }] as const;
const [TIMER_A, TIMER_B] = [0, 1] as const;
/** Whatever is on the serial port is always there and always ready. */
const IDLE_PINS = 0xff & ~(GPIP.carrierDetect | GPIP.clearToSend);
const SPURIOUS_INTERRUPT_VECTOR = 24;
const WAIT_CYCLES = 4;
const ACKNOWLEDGE_WAIT_CYCLES = 8;

/** The four interrupt registers hold A in their high byte and B in their low one. */
interface MfpState {
  pins: number;
  output: number;
  activeEdge: number;
  direction: number;
  enabled: number;
  pending: number;
  inService: number;
  mask: number;
  vector: number;
}

function cleared(pins: number): MfpState {
  return { pins, output: 0, activeEdge: 0, direction: 0, enabled: 0, pending: 0, inService: 0, mask: 0, vector: 0 };
}

/** The display-enable signal, which is Timer B's input. */
type Display = Pick<Beam, "watch" | "reportEdges" | "nextEdge">;

/** The MC68901's interrupt controller, input pins and timers. Its serial port is `Usart`. */
export class Mfp extends Chip<MfpState> implements IoDevice {
  /** A to D. */
  readonly timers: readonly MfpTimer[];
  readonly #interrupts: Interrupts;
  readonly #display: Display;
  /** Timer B counted on while its last interrupt was still pending, as it does for a program that has masked it. */
  #isTimerBIgnored = false;
  readonly #scheduler: Timebase["scheduler"];

  constructor(time: Timebase, interrupts: Interrupts, display: Display) {
    super(time, cleared(IDLE_PINS));
    this.#interrupts = interrupts;
    this.#display = display;
    this.#scheduler = time.scheduler;
    this.timers = TIMER_CHANNELS.map((channel) => new MfpTimer(time, () => this.interrupt(channel)));
  }

  /** How many edges of the display Timer B will count before anything comes of it. */
  get quietEdges(): number {
    const timer = this.timers[TIMER_B];
    return this.#isTimerBIgnored && this.#isTimerBPending && !timer.measuresPulses ? Infinity : timer.quietEvents;
  }

  get #isTimerBPending(): boolean {
    return (this.state.pending & 1 << MFP_CHANNEL.timerB) !== 0;
  }

  reset(): void {
    this.#display.reportEdges();
    for (const timer of this.timers) timer.setMode(TIMER_MODE.stopped);
    this.restart(cleared(this.state.pins));
    this.#settle();
  }

  setPin(pin: number, high: boolean): void {
    const { pins, activeEdge } = this.state;
    if (high !== ((pins & pin) !== 0)) this.#detectEdges(pins ^ pin, activeEdge);
  }

  /** Timer A's input is the printer's busy line on an ST, and says on an STE that DMA sound is playing. */
  setTimerAInput(high: boolean, at: number = this.clock.cycles): void {
    this.#setTimerInput(TIMER_A, high, at);
  }

  /** The edge that is watched has come `count` times, the last at the cycle `at`. */
  displayEdges(count: number, at: number): void {
    this.#isTimerBIgnored = this.#isTimerBPending;
    if (!this.timers[TIMER_B].measuresPulses) return this.timers[TIMER_B].countEvents(count);
    this.#setTimerInput(TIMER_B, !(this.state.pins & TIMER_INPUTS[TIMER_B].input), at);
    this.#watchDisplay();
  }

  interrupt(channel: number): void {
    this.state.pending |= this.state.enabled & 1 << channel;
    this.#updateRequest();
  }

  /** Whether the channel's interrupt would be passed on at once, to its usual vector. */
  isOpenTo(channel: number): boolean {
    const { enabled, mask, pending, inService, vector } = this.state;
    return (enabled & mask & 1 << channel) !== 0 && (pending & mask | inService) === 0 &&
      (vector & VR.base) === Exception.firstMfp;
  }

  /** The CPU takes the interrupt. Returns its vector. */
  acknowledge(): number {
    const state = this.state;
    this.clock.spend(ACKNOWLEDGE_WAIT_CYCLES);
    this.#catchUp();
    const channel = this.#urgentChannel();
    if (channel < 0) return SPURIOUS_INTERRUPT_VECTOR;
    this.#keepPending(~(1 << channel));
    if (state.vector & VR.softwareEndOfInterrupt) state.inService |= 1 << channel;
    this.#updateRequest();
    return state.vector & VR.base | channel;
  }

  read8(address: number): number {
    const { state, timers } = this;
    this.clock.spend(WAIT_CYCLES);
    this.#catchUp();
    switch (address) {
      case MFP.gpip:
        return state.pins & 0xff & ~state.direction | state.output & state.direction;
      case MFP.aer:
        return state.activeEdge;
      case MFP.ddr:
        return state.direction;
      case MFP.iera:
      case MFP.ierb:
        return state.enabled >> halfShift(address) & 0xff;
      case MFP.ipra:
      case MFP.iprb:
        return state.pending >> halfShift(address) & 0xff;
      case MFP.isra:
      case MFP.isrb:
        return state.inService >> halfShift(address) & 0xff;
      case MFP.imra:
      case MFP.imrb:
        return state.mask >> halfShift(address) & 0xff;
      case MFP.vr:
        return state.vector;
      case MFP.tacr:
        return timers[0].mode;
      case MFP.tbcr:
        return timers[1].mode;
      case MFP.tcdcr:
        return timers[2].mode << 4 | timers[3].mode;
      default:
        return this.#timerWithData(address)?.readData() ?? FLOATING;
    }
  }

  /** Software can only clear pending and in-service bits: a 1 leaves its bit as it is. */
  write8(address: number, value: number): void {
    const { state, timers } = this;
    this.clock.spend(WAIT_CYCLES);
    // Each interrupt ends with this, so it takes the short way.
    if (address === MFP.isra || address === MFP.isrb) {
      state.inService &= withHalf(0xffff, address, value);
      return this.#updateRequest();
    }
    this.#catchUp();
    switch (address) {
      case MFP.ipra:
      case MFP.iprb:
        this.#keepPending(withHalf(0xffff, address, value));
        return this.#updateRequest();
      case MFP.gpip:
        state.output = value;
        break;
      case MFP.aer:
        this.#detectEdges(state.pins, value);
        break;
      case MFP.ddr:
        state.direction = value;
        break;
      case MFP.iera:
      case MFP.ierb:
        state.enabled = withHalf(state.enabled, address, value);
        state.pending &= state.enabled;
        break;
      case MFP.imra:
      case MFP.imrb:
        state.mask = withHalf(state.mask, address, value);
        break;
      case MFP.vr:
        state.vector = value;
        if (!(value & VR.softwareEndOfInterrupt)) state.inService = 0;
        break;
      case MFP.tacr:
        timers[TIMER_A].setMode(value & 15);
        return this.#settleInput(TIMER_A);
      case MFP.tbcr:
        timers[TIMER_B].setMode(value & 15);
        return this.#settleInput(TIMER_B);
      case MFP.tcdcr:
        timers[2].setMode(value >> 4 & 7);
        return timers[3].setMode(value & 7);
      default:
        return this.#timerWithData(address)?.writeData(value);
    }
    this.#settle();
  }

  /** Only a timer's count changes with no alarm, but a read sees a time-out a little before its alarm rings. */
  steadyUntil(address: number): number {
    const timer = this.#timerWithData(address);
    const edge = this.#display.nextEdge, alarm = this.#scheduler.nextDue - INTERRUPT_DELAY - 1;
    return Math.min(alarm, timer?.nextCount ?? Infinity, address === MFP.tbdr ? edge : Infinity);
  }

  #keepPending(channels: number): void {
    this.state.pending &= channels;
    if (this.#isTimerBIgnored) this.#watchDisplay();
  }

  #timerWithData(address: number): MfpTimer | undefined {
    return address < MFP.tadr ? undefined : this.timers[address - MFP.tadr >> 1];
  }

  /** Alarms ring between instructions, and an access comes within one. */
  #catchUp(): void {
    const now = this.clock.cycles;
    if (this.#scheduler.nextDue <= now + (INTERRUPT_DELAY + 1)) {
      for (const timer of this.timers) if (timer.isInterrupting) timer.catchUp(now);
    }
    this.#display.reportEdges(now);
  }

  #setTimerInput(timer: typeof TIMER_A | typeof TIMER_B, high: boolean, at: number): void {
    const wasActive = this.#isInputActive(timer);
    this.setPin(TIMER_INPUTS[timer].input, high);
    const isActive = this.#isInputActive(timer);
    if (isActive && !wasActive) this.timers[timer].countEvents(1);
    this.timers[timer].setGate(isActive, at);
  }

  #isInputActive(timer: number): boolean {
    const { input, pin } = TIMER_INPUTS[timer];
    return !(this.state.pins & input) === !(this.state.activeEdge & pin);
  }

  /** The edge detector sees each pin XOR its edge bit, so changing the edge register can interrupt too. */
  #detectorInputs(): number {
    const { pins, activeEdge, direction } = this.state;
    let inputs = (pins ^ activeEdge) & ~direction & 0xff;
    TIMER_INPUTS.forEach(({ pin }, timer) => {
      if (this.timers[timer].measuresPulses) inputs = inputs & ~pin | (this.#isInputActive(timer) ? pin : 0);
    });
    return inputs;
  }

  #detectEdges(pins: number, activeEdge: number): void {
    const before = this.#detectorInputs();
    this.state.pins = pins;
    this.state.activeEdge = activeEdge;
    const fallen = before & ~this.#detectorInputs();
    for (let pin = 0; fallen >> pin; pin++) if (fallen >> pin & 1) this.interrupt(PIN_CHANNELS[pin]);
  }

  /** Passes the registers' meaning on to the timers, the beam and the CPU. */
  #settle(): void {
    const { state, timers } = this;
    timers.forEach((timer, index) => timer.setInterrupting((state.enabled >> TIMER_CHANNELS[index] & 1) === 1));
    this.#settleInput(TIMER_A);
    this.#settleInput(TIMER_B);
    this.#updateRequest();
  }

  #settleInput(index: typeof TIMER_A | typeof TIMER_B): void {
    const timer = this.timers[index];
    if (timer.measuresPulses) timer.setGate(this.#isInputActive(index), this.clock.cycles);
    // The display's level is followed only while its pulses are measured.
    else if (index === TIMER_B) this.state.pins &= ~TIMER_INPUTS[TIMER_B].input;
    if (index === TIMER_B) this.#watchDisplay();
  }

  #watchDisplay(): void {
    const { pins, activeEdge } = this.state, { input, pin } = TIMER_INPUTS[TIMER_B], timer = this.timers[TIMER_B];
    if (timer.measuresPulses) this.#display.watch(pins & input ? "end" : "start");
    else if (timer.mode === TIMER_MODE.eventCount) this.#display.watch(activeEdge & pin ? "start" : "end");
    else this.#display.watch("none");
  }

  #updateRequest(): void {
    this.#interrupts.request(LEVEL.mfp, this.#urgentChannel() >= 0);
  }

  /** The highest unmasked pending channel, if it outranks all that are in service; else -1. */
  #urgentChannel(): number {
    const { pending, mask, inService } = this.state;
    const zeros = Math.clz32(pending & mask);
    return zeros < Math.clz32(inService) ? 31 - zeros : -1;
  }
}

/** The A and B registers alternate, four addresses to a pair. */
function halfShift(address: number): number {
  return (address - MFP.iera & 3) === 0 ? 8 : 0;
}

function withHalf(pair: number, address: number, value: number): number {
  const shift = halfShift(address);
  return pair & ~(0xff << shift) | value << shift;
}
