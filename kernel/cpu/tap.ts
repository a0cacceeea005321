import { ADDRESS_MASK, type AddressSpace, MARKS_OFFSET, STATE_OFFSET } from "../bus/address-space.ts";

/** Follows the CPU from one span of code to the next. Within a span the interpreter runs at its own speed. */
export interface Follower {
  /** Before an instruction that lies outside the span, or comes after a call, a return or anything that the host did. */
  arrive(pc: number, isCall: boolean): void;
  /** The exception's frame is stacked. For an interrupt, `since` is the cycle at which that began. */
  exception(vector: number, since?: number): void;
}

/** State slots, beyond the CPU's own. A length of zero makes the next instruction an arrival. */
export const Span = { start: 48, length: 49, isCall: 50 } as const;
/**
 * With no JIT its marks are free, and each counts the instructions at its word. RAM ends long before the middle of the
 * address space, so the marks this far on count the jumps from there.
 */
export const JUMPS_DISTANCE = 0x800000;

/** What profiles and coverage ask of the interpreter. It is written into the handlers, so without it there is no cost. */
export class Tap {
  follower?: Follower;
  isCounting = false;
  /** For each word of RAM, modulo 2 to the 32: how often the instruction there has begun, and how often it has jumped. */
  readonly runs: Uint32Array;
  readonly jumps: Uint32Array;

  readonly #slots: Int32Array;

  constructor({ storage: { buffer }, ramEnd }: AddressSpace) {
    const words = Math.min(ramEnd, JUMPS_DISTANCE) / 2;
    this.#slots = new Int32Array(buffer, STATE_OFFSET, Span.isCall + 1);
    this.runs = new Uint32Array(buffer, MARKS_OFFSET, words);
    this.jumps = new Uint32Array(buffer, MARKS_OFFSET + 2 * JUMPS_DISTANCE, words);
  }

  /** The follower hears nothing more while the CPU merely goes about within these addresses. */
  setSpan(start: number, end: number): void {
    this.#slots[Span.start] = start;
    this.#slots[Span.length] = end - start;
  }

  endSpan(): void {
    this.#slots[Span.length] = 0;
  }

  /** Does what a handler does first, before the host takes over. */
  check(pc: number): void {
    const slots = this.#slots, distance = (pc & ADDRESS_MASK) - slots[Span.start];
    if (distance < 0 || distance >= slots[Span.length]) this.arrive(pc);
  }

  arrive(pc: number): void {
    const isCall = this.#slots[Span.isCall] !== 0;
    this.#slots[Span.isCall] = 0;
    this.follower?.arrive(pc & ADDRESS_MASK, isCall);
  }

  exception(vector: number, since?: number): void {
    this.endSpan();
    this.follower?.exception(vector, since);
  }
}
