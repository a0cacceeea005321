import { WAYS } from "../../../cli/cpu-cases/rig.ts";
import { Bus } from "../../../kernel/bus/bus.ts";
import { Cpu } from "../../../kernel/cpu/cpu.ts";
import { assembleWithSymbols } from "../../support/assembler.ts";
import { test } from "../../support/testing.ts";

export const ORIGIN = 0x1000;
export const SUPERVISOR_STACK = 0x8000;
export const USER_STACK = 0x7000;
/** Each vector starts out pointing at a `bra *` of its own. */
export const handlerOf = (vector) => 0x900 + vector * 2;
const BRANCH_TO_SELF = 0x60fe;

/** A CPU on an ST bus with 512 KB, in supervisor mode at `ORIGIN`, which notes its exceptions. */
export function createRig(options, source = "") {
  const bus = new Bus(0x80000), cpu = new Cpu(bus, options), exceptions = [];
  const { bytes, symbols } = assembleWithSymbols(source, ORIGIN);
  bus.writeBytes(ORIGIN, bytes);
  for (let vector = 2; vector < 256; vector++) {
    bus.write32(vector * 4, handlerOf(vector));
    bus.write16(handlerOf(vector), BRANCH_TO_SELF);
  }
  Object.assign(cpu, { pc: ORIGIN, ssp: SUPERVISOR_STACK, usp: USER_STACK });
  cpu.onException = (...details) => exceptions.push(details.filter((detail) => detail !== undefined));
  return { bus, cpu, symbols, exceptions };
}

/** The `shortBudget` that makes the JIT use one layout, however long the slices are. */
export const LAYOUTS = { regions: 0, stretches: Infinity };

/** Interpreters that write a handler for each form at once, and never. */
export const { interpreter: HANDLERS, direct: DIRECT } = WAYS;

/** A JIT that compiles code once it has run `threshold` times. */
export function eagerJit(threshold, layout = "regions") {
  return { engine: "jit", tuning: { directRuns: 0, threshold, shortBudget: LAYOUTS[layout] } };
}

/** Runs `body` for each way in which the engines run code, with a function that makes a rig from source. */
export function testBothEngines(name, body) {
  test(`${name} (interpreter)`, () => body((source) => createRig(HANDLERS, source)));
  test(`${name} (direct)`, () => body((source) => createRig(DIRECT, source)));
  for (const layout of Object.keys(LAYOUTS)) {
    test(`${name} (jit, ${layout})`, () => body((source) => createRig(eagerJit(2, layout), source)));
  }
}
