import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, PAGE_SHIFT } from "../../bus/address-space.ts";
import type { Profile } from "./profile.ts";
import { COMPUTED, Survey } from "./survey.ts";

/** An instruction in a region. A subroutine that is inlined twice has two nodes for each of its own. */
export class Node {
  /** One for each way through the instruction that stays in the region. */
  successors: Node[] = [];
  /** Where a computed jump is expected to go. */
  expected?: number;

  // These are settled by `structure`.
  order = -1;
  dominator?: Node;
  readonly predecessors: Node[] = [];
  /** The nodes with several predecessors that it dominates directly, in order. */
  readonly joins: Node[] = [];
  /** If it heads a loop, a bit for each state slot that the loop reads. */
  loopReads?: number;

  /** `returns` holds the return addresses of the inlined calls that lead here. */
  constructor(readonly survey: Survey, readonly returns: readonly number[]) {}
}

export interface Surroundings {
  readonly space: AddressSpace;
  readonly profile: Profile;
  /** Code that has run fewer times than this is left out. */
  readonly leastHeat: number;
}

/** After an interrupt the rest of a region is interpreted, so a larger one would lose more than it gains. */
const MAX_INSTRUCTIONS = 160;
/** Going from one region to the next costs as much as ten instructions, so one that stays this small repeats others' code. */
const MAX_WITH_REPEATS = 100;
const MAX_INLINED_INSTRUCTIONS = 40;
const MAX_INLINING_DEPTH = 2;

/** Chooses the code that is compiled as one function: the warm instructions that can be reached from a hot one. */
class Explorer {
  readonly #surroundings: Surroundings;
  readonly #start: number;
  readonly #surveys = new Map<number, Survey | undefined>();

  constructor(surroundings: Surroundings, start: number) {
    this.#surroundings = surroundings;
    this.#start = start;
  }

  /** Takes at most `limit` instructions. Unless it `repeats`, it stops where another region starts. */
  explore(limit: number, repeats: boolean): Node[] {
    const first = this.#survey(this.#start);
    if (!first) return [];
    const nodes = [new Node(first, [])], byPlace = new Map([[`${this.#start} `, nodes[0]]]), waiting = [nodes[0]];
    for (let node; (node = this.#takeHottest(waiting));) {
      for (const target of node.survey.targets) {
        const next = this.#follow(node, target);
        if (!next) continue;
        const place = `${next.survey.address} ${next.returns}`;
        if (!byPlace.has(place)) {
          if (nodes.length >= limit || (!repeats && this.#isAnotherRegion(next))) continue;
          byPlace.set(place, next);
          nodes.push(next);
          waiting.push(next);
        }
        node.successors.push(byPlace.get(place)!);
        if (target === COMPUTED) node.expected = next.survey.address;
      }
    }
    return nodes;
  }

  #takeHottest(waiting: Node[]): Node | undefined {
    const { heat } = this.#surroundings.space;
    return waiting.sort((a, b) => heat[a.survey.address >> 1] - heat[b.survey.address >> 1]).pop();
  }

  #isAnotherRegion({ survey, returns }: Node): boolean {
    return returns.length === 0 && this.#surroundings.space.entries[survey.address >> 1] !== 0;
  }

  #follow({ survey, returns }: Node, target: number): Node | undefined {
    const next = this.#warm(survey.isReturn ? returns.at(-1) : this.#resolve(survey, target));
    if (!next) return undefined;
    if (survey.isReturn) return new Node(next, returns.slice(0, -1));
    if (!survey.isCall) return new Node(next, returns);
    const small = this.#inlinedSize(next, returns.length + 1) <= MAX_INLINED_INSTRUCTIONS;
    return small ? new Node(next, [...returns, survey.end]) : undefined;
  }

  #resolve(survey: Survey, target: number): number | undefined {
    return target === COMPUTED ? this.#surroundings.profile.usualTarget(survey.address) : target;
  }

  /** Counts a subroutine's warm instructions, and stops once they are too many. */
  #inlinedSize(entry: Survey, depth: number): number {
    if (depth > MAX_INLINING_DEPTH) return Infinity;
    const body = new Set([entry]);
    let called = 0;
    for (const survey of body) {
      if (body.size + called > MAX_INLINED_INSTRUCTIONS) break;
      if (survey.isReturn) continue;
      const next = survey.targets.map((target) => this.#warm(this.#resolve(survey, target)));
      if (survey.isCall) {
        called += next[0] ? this.#inlinedSize(next[0], depth + 1) : Infinity;
        next[0] = this.#warm(survey.end);
      }
      for (const each of next) if (each) body.add(each);
    }
    return body.size + called;
  }

  #warm(address: number | undefined): Survey | undefined {
    const { space, leastHeat } = this.#surroundings;
    return address !== undefined && space.heat[address >> 1] >= leastHeat ? this.#survey(address) : undefined;
  }

  /** Nothing where the instruction cannot be compiled. */
  #survey(address: number): Survey | undefined {
    if (this.#surveys.has(address)) return this.#surveys.get(address);
    const { space, profile } = this.#surroundings;
    // Only a region that starts in the supervisor's pages checks the mode.
    const reachable = (address & ADDRESS_MASK & ~1) === address && space.rights[address >> PAGE_SHIFT] & DIRECT_READ &&
      (address >= space.userStart || this.#start < space.userStart);
    const survey = reachable ? new Survey(space.view, address) : undefined;
    const usable = survey && survey.targets.length > 0 && !profile.isRewrittenOften(address, survey.end);
    this.#surveys.set(address, usable ? survey : undefined);
    return this.#surveys.get(address);
  }
}

/** The region's instructions, the one at `start` first. None if that one cannot be compiled. */
export function exploreRegion(surroundings: Surroundings, start: number): Node[] {
  const explorer = new Explorer(surroundings, start), whole = explorer.explore(MAX_WITH_REPEATS, true);
  return whole.length < MAX_WITH_REPEATS ? whole : explorer.explore(MAX_INSTRUCTIONS, false);
}
