import type { Link } from "./link.ts";

interface Timer {
  due: number;
  readonly period?: number;
  readonly ring: () => void;
}

/** A timer always lets the machine move on, so a plugin that yields with one is never seen as stuck. */
const SHORTEST_DELAY_MS = 1;

/** The host knows only when the earliest timer is due, so a plugin with none gets no messages. */
function installTimers(link: Link): void {
  const timers = new Map<number, Timer>();
  let announcing = false;

  function announce(): void {
    if (announcing) return;
    announcing = true;
    link.atTurnEnd(() => {
      announcing = false;
      const due = timers.values().reduce((earliest, timer) => Math.min(earliest, timer.due), Infinity);
      link.tell("timers.wake", { after: due === Infinity ? null : Math.max(0, due - link.now) });
    });
  }

  const setter =
    (repeats: boolean) => (callback: (...args: unknown[]) => void, delay = 0, ...args: unknown[]): number => {
      const id = link.newId(), wait = Math.max(Number(delay) || 0, SHORTEST_DELAY_MS);
      timers.set(id, { due: link.now + wait, period: repeats ? wait : undefined, ring: () => callback(...args) });
      announce();
      return id;
    };
  const clear = (id: number): void => void (timers.delete(id) && announce());

  link.on("timers.ring", () => {
    const due = [...timers].filter(([, timer]) => timer.due <= link.now).sort(([, a], [, b]) => a.due - b.due);
    for (const [id, timer] of due) {
      if (!timers.has(id)) continue;
      if (timer.period === undefined) timers.delete(id);
      else timer.due = Math.max(timer.due + timer.period, link.now + SHORTEST_DELAY_MS / 2);
      timer.ring();
    }
    announce();
  });
  Object.assign(globalThis, {
    setTimeout: setter(false),
    setInterval: setter(true),
    clearTimeout: clear,
    clearInterval: clear,
  });
  AbortSignal.timeout = (delay): AbortSignal => {
    const aborter = new AbortController();
    setTimeout(() => aborter.abort(new DOMException("Signal timed out.", "TimeoutError")), delay);
    return aborter.signal;
  };
}

function installClocks(link: Link): void {
  const now = (): number => Math.floor(link.now);
  const HostDate = Date;
  HostDate.now = now;
  globalThis.Date = new Proxy(HostDate, {
    construct: (target, args, subclass) => Reflect.construct(target, args.length > 0 ? args : [now()], subclass),
    apply: () => new HostDate(now()).toString(),
  });
  const instant = (): Temporal.Instant => Temporal.Instant.fromEpochMilliseconds(now());
  const zoned = (zone = Temporal.Now.timeZoneId()): Temporal.ZonedDateTime => instant().toZonedDateTimeISO(zone);
  Object.assign(Temporal.Now, {
    instant,
    zonedDateTimeISO: zoned,
    plainDateTimeISO: (zone?: string) => zoned(zone).toPlainDateTime(),
    plainDateISO: (zone?: string) => zoned(zone).toPlainDate(),
    plainTimeISO: (zone?: string) => zoned(zone).toPlainTime(),
  });
  performance.now = (): number => link.now - link.briefing.now;
}

/** Mulberry32, seeded by the plugin's name and the time at which it starts. */
function installRandom({ briefing: { name, now } }: Link): void {
  let state = [...name].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0) | 0, now | 0);
  Math.random = (): number => {
    state = state + 0x6d2b79f5 | 0;
    let bits = Math.imul(state ^ state >>> 15, state | 1);
    bits ^= bits + Math.imul(bits ^ bits >>> 7, bits | 61);
    return ((bits ^ bits >>> 14) >>> 0) / 2 ** 32;
  };
}

/** Makes timers, `Date`, `Temporal.Now`, `performance.now` and `Math.random` follow the machine, so that a run can be repeated. */
export function followMachineTime(link: Link): void {
  installTimers(link);
  installClocks(link);
  installRandom(link);
}
