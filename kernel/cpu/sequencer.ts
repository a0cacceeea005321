import type { AddressSpace } from "../bus/address-space.ts";
import { ACCESS_CYCLES, LENGTH_SHIFT, QUEUE_BYTES, QUEUED_SHIFT, Signal } from "./bus-cycle.ts";
import type { Core, Flags, Manner, RegisterFile, Services } from "./core.ts";
import type { Form } from "./instruction.ts";
import type { Flag } from "./state.ts";
import { type Size, type Term, Value } from "./value.ts";

/** An access, with its place in the instruction. */
export interface Access {
  readonly size: Size;
  readonly address: Value;
  readonly manner: Manner;
  readonly stackedPc: Value;
  /** How many words of the next instruction are already in the queue. */
  readonly queued: number;
  /** The budget as it asks for the bus, and when it is done if nothing makes it wait. */
  readonly before: Value;
  readonly after: Value;
}

/** What the host is told of an access, but for its direction. */
export function detailsOf({ size, manner, queued }: Access, { length }: Form): number {
  return (size === 1 ? Signal.byte : size === 4 ? Signal.long : 0) | (manner.program ? Signal.program : 0) |
    (manner.lowWordFirst ? Signal.lowWordFirst : 0) | queued << QUEUED_SHIFT | length << LENGTH_SHIFT;
}

/** `eachBit`, for a back end whose words are constants. */
export function eachKnownBit(word: Value, body: (bit: Value, ordinal: Value) => number): void {
  for (let bit = 0, ordinal = 0; bit < 16; bit++) {
    if (word.number >> bit & 1) body(Value.of(bit), Value.of(ordinal++));
  }
}

/** How one way through an instruction ends. */
export interface Ending {
  readonly pc: Value;
  readonly jumped: boolean;
  readonly budget: Value;
  /** The most that it can have taken, from the start of a bus slot to the start of another. */
  readonly longest: number;
}

/** Writes the code for an instruction, or takes notes on it. */
export interface Backend extends RegisterFile {
  /** As the instruction starts. */
  readonly budget: Value;
  read(access: Access): Value;
  write(access: Access, value: Value): void;
  /** Takes the fault, if any, that reading a jump's target would. */
  checkTarget(access: Access): void;
  emptyQueue(): void;
  /** Tells the address space's observer of a bus cycle. */
  report(budget: Value, signals: number, address: Value, data: Value): void;
  /** `body` gives the cycles that it took, which are whole bus slots. They come off the budget that it began with. */
  eachBit(word: Value, body: (bit: Value, ordinal: Value) => number): void;
  /** The condition is no constant, and `body` ends the instruction. */
  when(condition: Value, body: () => void): void;
  goOn(ending: Ending): void;
  serve(service: keyof Services, argument: Term, ending: Ending): void;
}

export type BusRules = Pick<AddressSpace, "cycleGrain" | "onCycle">;

/** No idle time that depends on data is longer. It is that of DIVS. */
const LONGEST_IDLE = 156;
const PLAIN: Manner = {};
const PROGRAM: Manner = { program: true };
const NO_DATA = Value.of(0);

/**
 * Keeps an instruction's time and its prefetch queue, for every back end. Both are worked out while code is written: a
 * prefetch leaves no code behind, and all the waits for the bus's slots fold into one rounding of the budget.
 */
export class Sequencer implements Core {
  readonly opcode: Value;
  readonly start: Value;
  readonly end: Value;
  readonly #backend: Backend;
  readonly #form: Form;
  readonly #bus: BusRules;
  #budget: Value;
  #longest = 0;
  /** The offset of the next word to prefetch. */
  #fetched = QUEUE_BYTES;
  #ended = false;

  constructor(backend: Backend, form: Form, bus: BusRules) {
    this.#backend = backend;
    this.#form = form;
    this.#bus = bus;
    this.#budget = backend.budget;
    this.opcode = backend.opcode;
    this.start = backend.start;
    this.end = backend.start.add(form.length);
  }

  get less(): Value | undefined {
    return this.#backend.less;
  }

  wordAt(offset: number): Value {
    return this.#backend.wordAt(offset);
  }

  register(slot: Term): Value {
    return this.#backend.register(slot);
  }

  setRegister(slot: Term, value: Term): void {
    this.#backend.setRegister(slot, value);
  }

  flag(flag: Flag): Value {
    return this.#backend.flag(flag);
  }

  setFlags(flags: Flags): void {
    this.#backend.setFlags(flags);
  }

  read(size: Size, address: Value, manner: Manner = PLAIN): Value {
    const access = this.#access(size, address, manner), value = this.#backend.read(access);
    this.#report(access, manner.program ? Signal.program : 0, value);
    return value;
  }

  write(size: Size, address: Value, value: Value, manner: Manner = PLAIN): void {
    const access = this.#access(size, address, manner);
    this.#backend.write(access, value);
    this.#report(access, Signal.write, value);
  }

  idle(cycles: Term): void {
    this.#budget = this.#budget.sub(cycles);
    this.#longest += typeof cycles === "number" ? cycles : cycles.constant ?? LONGEST_IDLE;
  }

  prefetch(): void {
    this.#fetch(this.start, this.#fetched);
    this.#fetched += 2;
  }

  fillQueue(): void {
    while (this.#fetched < this.#form.length + QUEUE_BYTES) this.prefetch();
  }

  emptyQueue(): void {
    this.#fetched = this.#form.length;
    this.#backend.emptyQueue();
  }

  eachBit(word: Value, body: (bit: Value, ordinal: Value) => void): void {
    const budget = this.#budget, longest = this.#longest;
    this.#backend.eachBit(word, (bit, ordinal) => {
      const before = this.#longest;
      body(bit, ordinal);
      // Where the word is not known the back end makes a loop, and counts each round itself.
      if (word.constant === undefined) this.#budget = budget;
      return this.#longest - before;
    });
    if (word.constant === undefined) this.#longest += (this.#longest - longest) * 15;
  }

  when(condition: Value, body: () => void): void {
    if (this.#ended || condition.constant === 0) return;
    const budget = this.#budget, longest = this.#longest, fetched = this.#fetched;
    const rest = (): void => {
      body();
      this.finish(0);
    };
    if (condition.constant !== undefined) return rest();
    this.#backend.when(condition, rest);
    this.#budget = budget;
    this.#longest = longest;
    this.#fetched = fetched;
    this.#ended = false;
  }

  fetchTarget(target: Value, stackedPc: Value): void {
    if (this.#ended) return;
    const access = this.#access(2, target, PROGRAM, stackedPc);
    this.#backend.checkTarget(access);
    this.#report(access, Signal.program | Signal.prefetch, NO_DATA);
  }

  jump(target: Value): void {
    if (this.#ended) return;
    this.#backend.emptyQueue();
    this.#fetch(target, 2);
    this.#backend.goOn(this.#ending(target, true));
  }

  serve(service: keyof Services, argument: Term = 0): void {
    if (!this.#ended) this.#backend.serve(service, argument, this.#ending(this.end, false));
  }

  /** Goes on with the next instruction in memory, `idle` cycles after the queue is full. */
  finish(idle: number): void {
    if (this.#ended) return;
    this.fillQueue();
    this.idle(idle);
    this.#backend.goOn(this.#ending(this.end, false));
  }

  #ending(pc: Value, jumped: boolean): Ending {
    this.#ended = true;
    return { pc, jumped, budget: this.#budget, longest: this.#inSlots(this.#longest) };
  }

  #inSlots(cycles: number): number {
    return cycles + this.#bus.cycleGrain - 1 & -this.#bus.cycleGrain;
  }

  #useBus(cycles: number): void {
    this.#budget = this.#budget.roundedDown(this.#bus.cycleGrain).sub(cycles);
    this.#longest = this.#inSlots(this.#longest) + cycles;
  }

  #fetch(base: Value, offset: number): void {
    this.#useBus(ACCESS_CYCLES);
    if (!this.#bus.onCycle || this.#ended) return;
    this.#backend.report(this.#budget.add(ACCESS_CYCLES), Signal.program | Signal.prefetch, base.add(offset), NO_DATA);
  }

  #access(
    size: Size,
    address: Value,
    manner: Manner,
    stackedPc: Value = this.start.add(this.#fetched - (manner.pcLag ?? 0)),
  ): Access {
    const before = this.#budget, { isJump, length } = this.#form;
    this.#useBus(size === 4 ? 2 * ACCESS_CYCLES : ACCESS_CYCLES);
    const queued = isJump ? 0 : Math.max(0, this.#fetched - length) / 2;
    return { size, address, manner, stackedPc, queued, before, after: this.#budget };
  }

  #report({ size, address, manner, after }: Access, signals: number, data: Value): void {
    if (!this.#bus.onCycle) return;
    const offsets = size < 4 ? [0] : manner.lowWordFirst ? [2, 0] : [0, 2];
    offsets.forEach((offset, index) =>
      this.#backend.report(
        after.add((offsets.length - index) * ACCESS_CYCLES),
        size === 1 ? signals | Signal.byte : signals,
        address.add(offset),
        size === 4 && offset === 0 ? data.shr(16) : data,
      )
    );
  }
}
