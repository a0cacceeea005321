import { Value } from "../value.ts";
import { pushUserMode } from "../wasm/access.ts";
import { type Code, Op } from "../wasm/code.ts";
import { Evaluator, GIVEN_PC } from "../wasm/evaluator.ts";
import { Place } from "../wasm/linker.ts";
import { Allowance } from "./allowance.ts";
import { deadFlagsAt } from "./dead-flags.ts";
import type { Target } from "./memory-writer.ts";
import { FIRST_FREE_LOCAL, type Meeting, Path } from "./path.ts";
import type { Node } from "./region.ts";
import { Round } from "./round.ts";
import { chain, writeInstruction } from "./steps.ts";
import { structure } from "./structure.ts";

/** The budget is checked at least this often. The interpreter runs the end of a slice, so this keeps that short. */
const CYCLES_PER_CHECK = 256;

/**
 * Lays a region out along its dominator tree. An instruction with one predecessor is written right where that one ends,
 * and inherits all that is known there.
 */
class RegionWriter {
  readonly values = new Evaluator(FIRST_FREE_LOCAL);
  readonly #target: Target;
  /** For each join that has been jumped to, the registers that every such jump left in their locals. */
  readonly #arrivals = new Map<Node, number>();
  readonly #meetings = new Map<Node, Meeting>();
  readonly #rounds = new Map<Node, Round>();

  constructor(target: Target, entry: Node) {
    this.#target = target;
    const path = new Path();
    // The top byte of the PC is ignored by the bus, but it shows in return addresses.
    this.values.push(GIVEN_PC.ne(entry.survey.address));
    if (entry.survey.address < target.space.userStart) pushUserMode(this.values).op(Op.or);
    path.leaveIfTrue(this.values, GIVEN_PC);
    if (entry.isMeeting) this.#approach(entry, path);
    this.#subtree(entry, path);
  }

  #subtree(node: Node, path: Path): void {
    if (node.loopReads === undefined) return this.#withJoins(node, path, node.joins.length);
    path.settle(this.values, node.loopReads);
    this.values.code.open(Op.loop, node);
    const arriving = Path.arriving(node.loopReads, this.#meetingAt(node));
    if (node.poll && !this.#target.space.onCycle) this.#rounds.set(node, new Round(this.values, node.poll, arriving));
    this.#withJoins(node, arriving, node.joins.length);
    this.values.code.close();
  }

  /** Each join follows a block that holds all the jumps to it. */
  #withJoins(node: Node, path: Path, count: number): void {
    if (count === 0) return this.#instruction(node, path);
    const join = node.joins[count - 1];
    this.values.code.open(Op.block, join);
    this.values.scope(() => this.#withJoins(node, path, count - 1));
    this.values.code.close();
    const slots = this.#arrivals.get(join);
    if (slots !== undefined) this.#subtree(join, Path.arriving(slots, this.#meetingAt(join)));
  }

  #meetingAt(node: Node): Meeting {
    if (!this.#meetings.has(node)) {
      this.#meetings.set(node, { allowance: new Allowance(), deadFlags: deadFlagsAt(node) });
    }
    return this.#meetings.get(node)!;
  }

  /** Each way into a meeting checks the budget by itself, since only it knows the flags that are dead there. */
  #approach(node: Node, path: Path): void {
    const { allowance, deadFlags } = this.#meetingAt(node);
    path.storeFlagsBut(this.values, deadFlags);
    this.#checkBudget(node, path, allowance);
  }

  #checkBudget(node: Node, path: Path, allowance: Allowance): void {
    const values = this.values;
    path.allowance = allowance;
    path.elapsed = 0;
    path.storeRegisters(values);
    allowance.push(values.push(path.budget));
    values.code.op(Op.le);
    values.rarely(() => {
      path.store(values);
      values.tailCall(Place.step, Value.of(node.survey.address), path.budget);
    });
  }

  #instruction(node: Node, path: Path): void {
    const isCheckDue = !path.allowance || path.elapsed > CYCLES_PER_CHECK && path.lostFlags === 0;
    if (isCheckDue) this.#checkBudget(node, path, new Allowance());
    // The check may have been made between two bus slots.
    path.allowance!.raiseTo(path.elapsed + this.#target.space.cycleGrain - 1);
    writeInstruction(this.#target, this.values, node, path, (after, target) => this.#proceed(node, after, target));
  }

  #proceed(node: Node, path: Path, target: Value): void {
    const values = this.values;
    const next = node.successors.find(({ survey }) => survey.address === (target.constant ?? node.expected));
    if (!next) return chain(values, path, target);
    if (target.constant === undefined) {
      path.storeRegisters(values);
      values.push(target.ne(next.survey.address));
      values.rarely(() => chain(values, path, target));
    }
    if (next.order <= node.order) this.#rounds.get(next)?.end(path);
    if (next.isMeeting) this.#approach(next, path);
    if (next.order <= node.order) path.settle(values, next.loopReads!);
    else if (next.predecessors.length > 1) {
      const slots = path.loadedSlots & (this.#arrivals.get(next) ?? -1);
      this.#arrivals.set(next, slots);
      path.settle(values, slots);
    } else return this.#subtree(next, path);
    values.code.branch(next);
  }
}

export function writeRegion(target: Target, [entry]: readonly Node[]): Code {
  structure(entry);
  return new RegionWriter(target, entry).values.code;
}
