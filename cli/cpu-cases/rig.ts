import { ADDRESS_MASK, AddressSpace } from "../../kernel/bus/address-space.ts";
import { QUEUE_BYTES, Signal } from "../../kernel/cpu/bus-cycle.ts";
import { Cpu, type CpuOptions } from "../../kernel/cpu/cpu.ts";
import { hex } from "../../services/debug/places.ts";
import type { BusCycle, CaseState, CpuCase } from "./file.ts";

const REGISTER_NAMES = "d0 d1 d2 d3 d4 d5 d6 d7 a0 a1 a2 a3 a4 a5 a6".split(" ");
/** Those that show on the chip's pins. */
const PIN_SIGNALS = Signal.write | Signal.byte | Signal.program | Signal.supervisor | Signal.addressError;

function isSame(one?: BusCycle, other?: BusCycle): boolean {
  return one?.start === other?.start && one?.signals === other?.signals && one?.address === other?.address &&
    one?.data === other?.data;
}

function describe(cycle?: BusCycle): string {
  if (!cycle) return "nothing";
  const names = Object.entries(Signal).filter(([, bit]) => cycle.signals & bit).map(([name]) => name);
  return `[at ${cycle.start}: ${[...names, hex(cycle.address), hex(cycle.data)].join(" ")}]`;
}

/** Each makes every instruction go one way, from its first run. */
export const WAYS = {
  direct: { engine: "interpreter", tuning: { directRuns: Infinity } },
  interpreter: { engine: "interpreter", tuning: { directRuns: 0 } },
  jit: { engine: "jit", tuning: { directRuns: 0, threshold: 0, warmUp: 0, shortBudget: 0 } },
} as const satisfies Record<string, CpuOptions>;
export type Way = keyof typeof WAYS;

/** A CPU on 16 MB of plain RAM, with an observer on its bus. */
export class Rig {
  compiledCases = 0;
  readonly #space = new AddressSpace();
  readonly #cpu: Cpu;
  readonly #log: BusCycle[] = [];

  constructor(way: Way) {
    this.#space.onCycle = (signals, address, data) => this.#note(signals, address, data);
    this.#cpu = new Cpu(this.#space, WAYS[way]);
  }

  /** Runs a case, and describes each way in which the result is wrong. */
  differences({ before, after, cycles, busLog }: CpuCase): string[] {
    const cpu = this.#cpu, space = this.#space, found: string[] = [];
    function compare(what: string, actual: number, expected: number): void {
      if (actual >>> 0 !== expected) found.push(`${what} is ${hex(actual)}, not ${hex(expected)}`);
    }
    for (const [address] of after.words) space.store(address & ADDRESS_MASK, 2, 0);
    this.#load(before);
    const { interpreted } = cpu.statistics;
    cpu.run(1);
    if (cpu.statistics.interpreted === interpreted) this.compiledCases++;
    const { stopped, overwritten } = cpu.snapshot();
    // The set gives the prefetch address, and STOP prefetches nothing.
    const pc = stopped ? cpu.pc - QUEUE_BYTES : cpu.pc;
    compare("pc", pc, after.pc);
    compare("ssp", cpu.ssp, after.ssp);
    compare("usp", cpu.usp, after.usp);
    compare("sr", cpu.sr, after.sr);
    REGISTER_NAMES.forEach((name, n) => compare(name, n < 8 ? cpu.d[n] : cpu.a[n - 8], after.registers[n]));
    after.queue.forEach((word, n) =>
      compare("a prefetched word", overwritten?.[n] ?? space.load(pc + 2 * n & ADDRESS_MASK, 2), word)
    );
    for (const [address, value] of after.words) {
      const word = space.load(address & ADDRESS_MASK, 2);
      if (word !== value) compare(`the word at ${hex(address)}`, word, value);
    }
    if (cpu.cycles !== cycles) found.push(`it took ${cpu.cycles} cycles, not ${cycles}`);
    for (let n = 0; n < Math.max(busLog.length, this.#log.length); n++) {
      if (isSame(this.#log[n], busLog[n])) continue;
      return [...found, `the bus has ${describe(this.#log[n])}, not ${describe(busLog[n])}`];
    }
    return found;
  }

  #note(signals: number, address: number, data: number): void {
    const log = this.#log, start = this.#cpu.cycles;
    // Where compiled code gives up, the interpreter starts the instruction again.
    while (log.length > 0 && log[log.length - 1].start >= start) log.pop();
    log.push({ start, signals: signals & PIN_SIGNALS, address, data: signals & Signal.addressError ? 0 : data });
  }

  #load({ registers, usp, ssp, sr, pc, words }: CaseState): void {
    const cpu = this.#cpu;
    // Drops the last case's compiled code, so that each region is one instruction.
    this.#space.onRemap();
    for (const [address, value] of words) this.#space.store(address & ADDRESS_MASK, 2, value);
    cpu.reset();
    Object.assign(cpu, { sr, usp, ssp, pc, cycles: 0 });
    cpu.d.set(registers.slice(0, 8));
    cpu.a.set(registers.slice(8));
    this.#log.length = 0;
  }
}
