import type { Clock } from "./clock.ts";

/** One thing that happens at a set cycle. Its owner keeps `due` in its own snapshot. */
export interface Alarm {
  /** The cycle at which it rings; `Infinity` when it is not set. */
  readonly due: number;
  /** Sets or moves it. `Infinity` turns it off. */
  set(cycle: number): void;
}

interface Slot {
  due: number;
  readonly ring: (due: number) => void;
}

/** Rings alarms in time order, and in order of creation within one cycle. There are about a dozen, so a scan beats a heap. */
export class Scheduler {
  readonly #clock: Clock;
  readonly #slots: Slot[] = [];
  /** The earliest slot, until an alarm moves. */
  #first?: Slot;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** `ring` gets the cycle that was asked for, so that a periodic alarm does not drift by the instruction it waited for. */
  alarm(ring: (due: number) => void): Alarm {
    const slot: Slot = { due: Infinity, ring };
    this.#slots.push(slot);
    return {
      get due(): number {
        return slot.due;
      },
      set: (cycle: number): void => {
        slot.due = cycle;
        this.#first = undefined;
        this.#clock.stopAt(cycle);
      },
    };
  }

  get nextDue(): number {
    return this.#earliest()?.due ?? Infinity;
  }

  ringDue(): void {
    for (let slot = this.#earliest(); slot && slot.due <= this.#clock.cycles; slot = this.#earliest()) {
      const due = slot.due;
      slot.due = Infinity;
      this.#first = undefined;
      slot.ring(due);
    }
  }

  #earliest(): Slot | undefined {
    if (this.#first) return this.#first;
    let earliest = this.#slots[0];
    for (let i = 1; i < this.#slots.length; i++) if (this.#slots[i].due < earliest.due) earliest = this.#slots[i];
    return this.#first = earliest;
  }
}
