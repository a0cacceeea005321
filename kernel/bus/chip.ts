import type { Clock } from "../clock.ts";
import type { Alarm, Scheduler } from "../scheduler.ts";

/** What data lines that nothing drives read as. */
export const FLOATING = 0xff;

/** The time as chips know it. */
export interface Timebase {
  readonly clock: Clock;
  readonly scheduler: Scheduler;
}

export interface ChipSnapshot<State> {
  readonly state: State;
  /** When each of the chip's alarms is due, in the order of their creation. */
  readonly alarms: readonly number[];
}

/** A part whose whole state is plain data (numbers, booleans, strings, arrays, objects) and its alarms. */
export abstract class Chip<State> {
  protected readonly clock: Clock;
  readonly #scheduler: Scheduler;
  readonly #alarms: Alarm[] = [];

  constructor(time: Timebase, protected state: State) {
    this.clock = time.clock;
    this.#scheduler = time.scheduler;
  }

  snapshot(): ChipSnapshot<State> {
    return { state: copy(this.state), alarms: this.#alarms.map((alarm) => alarm.due) };
  }

  restore(snapshot: ChipSnapshot<State>): void {
    this.state = copy(snapshot.state);
    this.#alarms.forEach((alarm, index) => alarm.set(snapshot.alarms[index]));
  }

  protected alarm(ring: (due: number) => void): Alarm {
    const alarm = this.#scheduler.alarm(ring);
    this.#alarms.push(alarm);
    return alarm;
  }

  /** Begins anew from `state`, with nothing under way. */
  protected restart(state: State): void {
    this.state = state;
    for (const alarm of this.#alarms) alarm.set(Infinity);
  }
}

function copy<Data>(data: Data): Data {
  if (Array.isArray(data)) return data.map(copy) as Data;
  if (typeof data !== "object" || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, copy(value)])) as Data;
}
