import { ADDRESS_MASK, type AddressSpace, WATCH_CODE } from "../../bus/address-space.ts";
import type { Engine, Interpreter } from "../interpreter.ts";
import { BUDGET, PC } from "../state.ts";
import { CodeCache, entriesOf } from "./cache.ts";
import { NEEDS_INTERPRETER } from "./path.ts";
import { Profile } from "./profile.ts";
import { exploreRegion } from "./region.ts";
import { CYCLES_PER_CHECK } from "./region-writer.ts";

/** Compiling an instruction costs about as much as interpreting it this often. */
const DEFAULT_THRESHOLD = 2000;
/** Code that has run this much less than the threshold still joins a region. */
const WARM_RATIO = 32;
/** A jump back by less than this is taken for a loop. */
const LOOP_REACH = 0x1000;
/** One run in this many of a computed jump is noted. */
const SAMPLING_PERIOD = 16;
const JUMP_OPCODE_MASK = 0xff80;
const JSR_OR_JMP = 0x4e80;
/** Programs come and go at the same addresses, so what was learnt of rewritten code is dropped now and then. */
const REGIONS_PER_FORGETTING = 256;

export interface JitStatistics {
  regionsCompiled: number;
  /** Cycles that passed in compiled code. */
  compiledCycles: number;
}

/** Interprets code until it is hot, then compiles it. Compiled code stops wherever the interpreter would have. */
export function createJit(
  space: AddressSpace,
  state: Int32Array,
  interpreter: Interpreter,
  statistics: JitStatistics,
  threshold: number = DEFAULT_THRESHOLD,
): Engine {
  const profile = new Profile(), entries = entriesOf(space);
  const surroundings = { space, profile, entries, leastHeat: Math.ceil(threshold / WARM_RATIO) };
  const { heat } = profile, { watched, view } = space, { step } = interpreter;
  let cache: CodeCache | undefined;

  function compile(address: number): boolean {
    const nodes = exploreRegion(surroundings, address);
    if (nodes.length === 0) {
      heat[address >> 1] = 0;
      return false;
    }
    (cache ??= new CodeCache(space, profile)).add(nodes);
    if (++statistics.regionsCompiled % REGIONS_PER_FORGETTING === 0) profile.forgetRewrites();
    return true;
  }

  function runCompiled(pc: number): void {
    const before = state[BUDGET], left = state[BUDGET] = cache!.enter(pc, before);
    statistics.compiledCycles += before - left;
    if ((state[PC] & NEEDS_INTERPRETER) === 0) return;
    state[PC] &= ~NEEDS_INTERPRETER;
    if (left <= CYCLES_PER_CHECK) interpreter.run();
    else step();
  }

  function run(): void {
    // An interrupt returns to any instruction at all. Within code that is already compiled, a new region is only worth
    // starting where another one ends, or at the head of a loop.
    let goodStart = false;
    while (state[BUDGET] > 0) {
      const pc = state[PC], address = pc & ADDRESS_MASK, word = address >> 1;
      if (entries[word] !== 0 && (pc & 1) === 0) {
        runCompiled(pc);
        goodStart = true;
        continue;
      }
      const counts = goodStart || (watched[word] & WATCH_CODE) === 0;
      if (counts && ++heat[word] >= threshold && compile(address)) continue;
      step();
      if (heat[word] % SAMPLING_PERIOD === 1 && (view.getUint16(address) & JUMP_OPCODE_MASK) === JSR_OR_JMP) {
        profile.noteJump(address, state[PC]);
      }
      goodStart = (pc - state[PC] >>> 0) < LOOP_REACH;
    }
  }

  return { run };
}
