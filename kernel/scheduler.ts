import type { Clock } from "./clock.ts";

/** One thing that happens at a set cycle. Its owner keeps `due` in its own snapshot. */
export interface Alarm {
  /** The cycle at which it rings; `Infinity` when it is not set. */
  readonly due: number;
  /** Sets or moves it. `Infinity` turns it off. */
  set(cycle: number): void;
  /** For a chip that is looked at within an instruction, when alarms do not ring by themselves. */
  ringIfDue(): void;
}

/** A class, so that all alarms have one shape for V8: some are read at every interrupt. */
class Slot implements Alarm {
  due = Infinity;
  /** Its neighbours in the ring of alarms that are set. */
  earlier: Slot = this;
  later: Slot = this;

  // Not parameter properties: those make each field start as `undefined`, and V8 then boxes `due`.
  readonly order: number;
  readonly ring: (due: number) => void;
  readonly #clock: Clock;
  readonly #end: Slot;

  /** The ring's `end` is a slot that never rings, and is its own. */
  constructor(order: number, ring: (due: number) => void, clock: Clock, end?: Slot) {
    this.order = order;
    this.ring = ring;
    this.#clock = clock;
    this.#end = end ?? this;
  }

  set(cycle: number): void {
    this.clear();
    if (cycle === Infinity) return;
    let later = this.#end.later;
    while (later.due < cycle || (later.due === cycle && later.order < this.order)) later = later.later;
    this.due = cycle;
    this.later = later;
    this.earlier = later.earlier;
    this.earlier.later = later.earlier = this;
    this.#clock.stopAt(cycle);
  }

  clear(): void {
    if (this.due === Infinity) return;
    this.due = Infinity;
    this.earlier.later = this.later;
    this.later.earlier = this.earlier;
  }

  ringIfDue(): void {
    for (let due; (due = this.due) <= this.#clock.cycles; this.ring(due)) this.clear();
  }
}

/** Rings alarms in time order, and in order of creation within one cycle. Few are set at a time, so a list beats a heap. */
export class Scheduler {
  readonly #clock: Clock;
  readonly #end: Slot;
  #created = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#end = new Slot(-1, () => {}, clock);
  }

  /** `ring` gets the cycle that was asked for, so that a periodic alarm does not drift by the instruction it waited for. */
  alarm(ring: (due: number) => void): Alarm {
    return new Slot(this.#created++, ring, this.#clock, this.#end);
  }

  get nextDue(): number {
    return this.#end.later.due;
  }

  nextDueBut(one: Alarm, other: Alarm): number {
    let slot = this.#end.later;
    while (slot === one || slot === other) slot = slot.later;
    return slot.due;
  }

  ringDue(): void {
    for (let slot; (slot = this.#end.later).due <= this.#clock.cycles;) {
      const { due } = slot;
      slot.clear();
      slot.ring(due);
    }
  }
}
