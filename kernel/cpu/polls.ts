import { ADDRESS_MASK, type AddressSpace } from "../bus/address-space.ts";
import type { Clock } from "../clock.ts";
import { stateOf } from "./state.ts";

/** The low `size` bytes of a data register, which was `before` as the last round began. */
export interface Count {
  readonly slot: number;
  readonly size: number;
  readonly before: number;
}

/** Lets a loop that only waits skip the rounds in which nothing that it reads can change. */
export class Polls {
  /** How many cycles have been skipped. */
  skipped = 0;

  readonly #space: AddressSpace;
  readonly #state: Int32Array;
  readonly #clock: Pick<Clock, "cycles">;
  /** Of all the chips that were read since the last decision. */
  #steadyUntil = Infinity;
  #beat = 1;
  /** The last round, if it ended out of step with the `#beat`: the next may make up for that. */
  readonly #oddRound = { end: NaN, cycles: 0 };

  constructor(space: AddressSpace, clock: Pick<Clock, "cycles">) {
    this.#space = space;
    this.#state = stateOf(space);
    this.#clock = clock;
  }

  /** Call before a read that does not go straight to memory. */
  noteRead(address: number, size: number): void {
    for (let byte = address; byte < address + size; byte++) {
      const at = byte & ADDRESS_MASK, chip = this.#space.deviceAt(at);
      this.#steadyUntil = Math.min(this.#steadyUntil, chip?.steadyUntil?.(at) ?? 0);
      this.#beat = Math.max(this.#beat, chip?.beat ?? 1);
    }
  }

  /** Anything may have changed. */
  interrupt(): void {
    this.#oddRound.end = NaN;
  }

  /**
   * A round of so many `cycles` has just changed nothing but its `count`. Gives what is left of the `budget` after all that
   * are alike.
   */
  skip(cycles: number, budget: number, count?: Count): number {
    const now = this.#clock.cycles, odd = this.#oddRound, follows = odd.end === now - cycles;
    const period = follows ? cycles + odd.cycles : cycles;
    const isInStep = period % this.#beat === 0 && period % this.#space.cycleGrain === 0;
    if (!isInStep && !follows) {
      odd.end = now;
      odd.cycles = cycles;
      return budget;
    }
    const span = isInStep ? Math.min(budget - 1, this.#steadyUntil - now) : 0;
    let periods = span >= period && period > 0 ? Math.floor(span / period) : 0;
    if (count && periods > 0) periods = this.#countOn(count, follows ? 2 : 1, periods);
    this.#steadyUntil = Infinity;
    this.#beat = 1;
    this.skipped += periods * period;
    return budget - periods * period;
  }

  /** Moves the count on by at most so many `periods`, in all of which it would set the same flags. Gives how many. */
  #countOn({ slot, size, before }: Count, roundsInPeriod: number, periods: number): number {
    const unused = 32 - 8 * size, register = this.#state[slot], limit = 2 ** (8 * size - 1);
    const now = register << unused >> unused, step = (register - before << unused >> unused) * roundsInPeriod;
    const [least, most] = now > 0 ? [1, limit - 1] : [-limit, -1], then = now - step;
    if (now === 0 || then < least || then > most) return 0;
    if (step !== 0) periods = Math.min(periods, Math.floor(((step > 0 ? most : least) - now) / step));
    const kept = size === 4 ? 0 : -1 << 8 * size;
    this.#state[slot] = register & kept | now + periods * step & ~kept;
    return periods;
  }
}
