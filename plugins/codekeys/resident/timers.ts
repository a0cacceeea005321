import type { MacroSet, Timer } from "../macros.ts";

export interface Clock {
  now(): number;
  /** Gives a function that calls it off. */
  after(milliseconds: number, ring: () => void): () => void;
}

interface Appointment {
  readonly timer: Timer;
  due: number;
  left: number;
}

export const MACHINE_CLOCK: Clock = {
  now: () => Date.now(),
  after(milliseconds, ring): () => void {
    const id = setTimeout(ring, milliseconds);
    return () => clearTimeout(id);
  },
};

function nextTimeOfDay(seconds: number, now: number): number {
  const today = new Date(now).setHours(0, 0, seconds, 0);
  return today > now ? today : new Date(now).setHours(24, 0, seconds, 0);
}

/** Says when repeating, delayed and scheduled macros are due. It has one alarm, and none while nothing is ahead. */
export class Timers {
  readonly #ahead = new Map<number, Appointment>();
  #callOff?: () => void;

  constructor(
    private readonly macros: MacroSet,
    private readonly clock: Clock,
    private readonly onDue: (number: number) => void,
  ) {
    macros.onChange(() => this.#review());
  }

  /** Its trigger was pressed, which starts or ends its series. True if it should play now. */
  trigger(number: number): boolean {
    const timer = this.macros.get(number)?.timer;
    if (!timer || timer.mode === "scheduled") return !timer || this.macros.options.scheduling;
    if (this.endSeries(number)) return false;
    const playsNow = timer.mode === "repeat1";
    const left = (timer.mode === "delay" ? 1 : timer.repeats || Infinity) - Number(playsNow);
    if (left > 0) this.#ahead.set(number, { timer, left, due: this.clock.now() + timer.seconds * 1000 });
    this.#wind();
    return playsNow;
  }

  /** False if it had none. */
  endSeries(number: number): boolean {
    const hadOne = this.#ahead.get(number)?.timer.mode !== "scheduled" && this.#ahead.delete(number);
    this.#wind();
    return hadOne;
  }

  #review(): void {
    this.macros.slots.forEach((macro, index) => {
      const number = index + 1, timer = macro?.timer;
      if (this.#ahead.get(number)?.timer === timer) return;
      this.#ahead.delete(number);
      if (timer?.mode !== "scheduled") return;
      this.#ahead.set(number, { timer, left: Infinity, due: nextTimeOfDay(timer.seconds, this.clock.now()) });
    });
    this.#wind();
  }

  #wind(): void {
    const due = Math.min(...this.#ahead.values().map(({ due }) => due));
    this.#callOff?.();
    this.#callOff = due === Infinity ? undefined : this.clock.after(due - this.clock.now(), () => this.#ring());
  }

  #ring(): void {
    const now = this.clock.now(), { enabled, scheduling } = this.macros.options;
    for (const [number, appointment] of [...this.#ahead].sort(([one], [other]) => one - other)) {
      const { timer: { mode, seconds }, due } = appointment;
      if (due > now) continue;
      appointment.due = mode === "scheduled" ? nextTimeOfDay(seconds, now) : due + seconds * 1000;
      if (--appointment.left === 0) this.#ahead.delete(number);
      if (enabled && (scheduling || mode !== "scheduled")) this.onDue(number);
    }
    this.#wind();
  }
}
