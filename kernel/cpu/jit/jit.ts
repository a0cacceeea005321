import { ADDRESS_MASK, type AddressSpace } from "../../bus/address-space.ts";
import { INTERPRETED, stateOf } from "../state.ts";
import type { Tuning } from "../tuning.ts";
import { type Linker, Place } from "../wasm/linker.ts";
import { CodeCache, type Processor } from "./cache.ts";
import { Marks } from "./marks.ts";
import { Profile } from "./profile.ts";
import { exploreRegion, type Node } from "./region.ts";
import { explorePoll, exploreStretch, startsPoll } from "./stretch.ts";
import type { Surroundings } from "./surveys.ts";

/** The average follows about the last 256 budgets. */
const AVERAGE_SHIFT = 8;
const LONGEST_COUNTED_BUDGET = 1 << 20;

/** Code that has run this much less than the threshold still joins a region. */
const WARM_RATIO = 24;
/** Programs come and go at the same addresses, so what was learnt of rewritten code is dropped now and then. */
const REGIONS_PER_FORGETTING = 256;

/** Decides what to compile, when the interpreter finds code hot. */
export class Jit implements Surroundings {
  readonly profile: Profile;
  readonly marks: Marks;
  readonly leastHeat: number;
  regionsCompiled = 0;
  readonly #cache: CodeCache;
  readonly #tuning: Tuning;
  readonly #state: Int32Array;
  #averageBudget = LONGEST_COUNTED_BUDGET >> 4;

  constructor(readonly space: AddressSpace, linker: Linker, tuning: Tuning, processor: Processor) {
    const { threshold } = this.#tuning = tuning;
    this.#state = stateOf(space);
    this.leastHeat = Math.max(2, Math.floor(threshold / WARM_RATIO));
    this.profile = new Profile(space, threshold);
    this.marks = new Marks(space);
    this.#cache = new CodeCache(space, this.marks, linker, this.profile, processor);
  }

  /**
   * An interrupt returns to any instruction at all. So within a structured region, another is only worth it at a
   * `goodStart`: where one ends, or at the head of a loop.
   */
  consider(pc: number, goodStart: boolean, now: number): void {
    const marks = this.marks, address = pc & ADDRESS_MASK;
    this.profile.judgeWrites(address);
    if (marks.entryAt(address) < Place.firstRegion) {
      marks.setEntry(address, this.#isStillPatched(address) ? Place.patched : 0);
    }
    // No region would take a PC that has a top byte.
    const isCandidate = pc === address && marks.entryAt(address) === 0 && (goodStart || !this.#cache.holds(address));
    if (isCandidate && this.profile.runsOften(address, marks.heatAt(address), now)) this.#compile(address, now);
    marks.setHeat(address, Math.min(marks.heatAt(address), this.leastHeat));
  }

  noteBudget(budget: number): void {
    this.#averageBudget += Math.min(budget, LONGEST_COUNTED_BUDGET) - this.#averageBudget >> AVERAGE_SHIFT;
  }

  /** A region has left the instruction at `pc` to the interpreter. */
  noteExit(pc: number): void {
    const address = pc & ADDRESS_MASK;
    if (this.profile.noteExit(address)) this.#cache.dropUnfit(address);
  }

  #isStillPatched(address: number): boolean {
    if (this.profile.isPatched(address)) this.#cache.lookAt(address);
    return this.profile.isPatched(address);
  }

  #compile(address: number, now: number): void {
    const isTooSoon = this.regionsCompiled === 0 && this.#state[INTERPRETED] >>> 0 < this.#tuning.warmUp;
    if (isTooSoon || this.profile.mustWait(address, now)) return;
    const isInterrupted = this.#averageBudget < this.#tuning.shortBudget;
    const isStretch = isInterrupted && !startsPoll(this, address);
    const nodes = (isStretch ? exploreStretch : isInterrupted ? explorePoll : exploreRegion)(this, address);
    if (nodes.length === 0) return;
    // Code in ROM or in the supervisor's pages is sure to use its own surroundings.
    const inUserRam = address >= this.space.userStart && address < this.space.ramEnd;
    this.#cache.add(
      nodes,
      inUserRam && !nodes.some(({ survey }) => this.profile.leavesRam(survey.address)),
      isStretch,
    );
    this.#passHeatOn(nodes, now);
    if (++this.regionsCompiled % REGIONS_PER_FORGETTING === 0) this.profile.forgetRewrites();
  }

  /** Where a region ends within straight code, no heat was counted, though the rest has run just as often. */
  #passHeatOn(nodes: readonly Node[], now: number): void {
    const marks = this.marks;
    for (const { survey: { form, end, targets }, successors, heat: own } of nodes) {
      if (form.isJump || successors.length > 0 || targets.length === 0) continue;
      marks.setHeat(end, Math.max(marks.heatAt(end), own));
      // Only what ran as often as the region's start can share its verdict.
      if (own >= nodes[0].heat) this.profile.noteHot(end, now);
    }
  }
}
