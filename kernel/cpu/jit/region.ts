import type { Poll } from "./polling.ts";
import { COMPUTED, isCall, isReturn, type Survey } from "./survey.ts";
import { type Surroundings, Surveys } from "./surveys.ts";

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
  /** If that loop may only be waiting. */
  poll?: Poll;
  /** Whether it lies in such a loop. */
  isPolling = false;

  /** `heat` is about how often it has run. */
  constructor(readonly survey: Survey, readonly frame: Frame, readonly heat: number) {}

  /** Whether it heads a loop or is a join. */
  get isMeeting(): boolean {
    return this.loopReads !== undefined || this.predecessors.length > 1;
  }

  /** The same instruction, which must not be a jump, on another way to `next`. */
  copyBefore(next: Node): Node {
    const copy = new Node(this.survey, this.frame, this.heat);
    copy.successors.push(next);
    return copy;
  }
}

/** The region's own code, or one inlined call. */
export class Frame {
  readonly nodes = new Map<number, Node>();
  readonly depth: number;
  readonly #calls = new Map<number, Frame>();

  constructor(readonly caller?: Frame, readonly returnAddress?: number) {
    this.depth = caller ? caller.depth + 1 : 0;
  }

  call(returnAddress: number): Frame {
    if (!this.#calls.has(returnAddress)) this.#calls.set(returnAddress, new Frame(this, returnAddress));
    return this.#calls.get(returnAddress)!;
  }
}

/** After an interrupt the rest of a region is interpreted, so a larger one would lose more than it gains. */
const MAX_INSTRUCTIONS = 160;
/** Going from one region to the next costs as much as ten instructions, so one that stays this small repeats others' code. */
const MAX_WITH_REPEATS = 100;
const MAX_INLINED_INSTRUCTIONS = 40;
const MAX_INLINING_DEPTH = 2;

function takeHottest(waiting: Node[]): Node | undefined {
  let hottest = waiting.length - 1;
  for (let index = hottest - 1; index >= 0; index--) if (waiting[index].heat > waiting[hottest].heat) hottest = index;
  return waiting.splice(hottest, 1)[0];
}

/** Chooses the code that is compiled as one function: the warm instructions that can be reached from a hot one. */
export class Explorer {
  readonly #surroundings: Surroundings;
  readonly #start: number;
  readonly #surveys: Surveys;

  constructor(surroundings: Surroundings, start: number) {
    this.#surroundings = surroundings;
    this.#start = start;
    this.#surveys = new Surveys(surroundings, start);
  }

  /** Takes at most `limit` instructions. Unless it `repeats`, it stops where another region starts. */
  explore(limit: number, repeats: boolean): Node[] {
    const { marks } = this.#surroundings, first = this.#surveys.at(this.#start);
    if (!first?.targets.length) return [];
    const nodes = [new Node(first, new Frame(), marks.heatAt(this.#start))], waiting = [nodes[0]];
    nodes[0].frame.nodes.set(this.#start, nodes[0]);
    for (let node; (node = takeHottest(waiting));) {
      for (const target of node.survey.targets) {
        const next = this.#follow(node, target);
        if (!next) continue;
        const { frame, survey: { address } } = next;
        if (!frame.nodes.has(address)) {
          const isAnotherRegion = frame.depth === 0 && marks.entryAt(address) !== 0;
          if (nodes.length >= limit || (!repeats && isAnotherRegion)) continue;
          frame.nodes.set(address, next);
          nodes.push(next);
          waiting.push(next);
        }
        node.successors.push(frame.nodes.get(address)!);
        if (target === COMPUTED) node.expected = address;
      }
    }
    return nodes;
  }

  #follow({ survey, frame, heat }: Node, target: number): Node | undefined {
    if (!survey.form.isJump) {
      const next = heat >= this.#surroundings.leastHeat ? this.#surveys.at(target) : undefined;
      return next && new Node(next, frame, heat);
    }
    const next = this.#surveys.warmAt(isReturn(survey) ? frame.returnAddress : this.#resolve(survey, target));
    if (!next || (isCall(survey) && this.#inlinedSize(next, frame.depth + 1) > MAX_INLINED_INSTRUCTIONS)) return;
    const nextFrame = isReturn(survey) ? frame.caller! : isCall(survey) ? frame.call(survey.end) : frame;
    return new Node(next, nextFrame, this.#surroundings.marks.heatAt(next.address));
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
      if (isReturn(survey)) continue;
      const next = survey.targets.map((target) =>
        survey.form.isJump ? this.#surveys.warmAt(this.#resolve(survey, target)) : this.#surveys.at(target)
      );
      if (isCall(survey)) {
        called += next[0] ? this.#inlinedSize(next[0], depth + 1) : Infinity;
        next[0] = this.#surveys.warmAt(survey.end);
      }
      for (const each of next) if (each) body.add(each);
    }
    return body.size + called;
  }
}

/** The region's instructions, the one at `start` first. None if that one cannot be compiled. */
export function exploreRegion(surroundings: Surroundings, start: number): Node[] {
  const explorer = new Explorer(surroundings, start), whole = explorer.explore(MAX_WITH_REPEATS, true);
  return whole.length < MAX_WITH_REPEATS ? whole : explorer.explore(MAX_INSTRUCTIONS, false);
}
