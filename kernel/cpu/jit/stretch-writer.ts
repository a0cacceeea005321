import { Value } from "../value.ts";
import { pushUserMode } from "../wasm/access.ts";
import { type Code, Op } from "../wasm/code.ts";
import { Evaluator, GIVEN_BUDGET, GIVEN_PC } from "../wasm/evaluator.ts";
import { Place } from "../wasm/linker.ts";
import type { Target } from "./memory-writer.ts";
import { Path } from "./path.ts";
import type { Node } from "./region.ts";
import { chain, writeInstruction } from "./steps.ts";

/**
 * Writes instructions so that each stands by itself: it can be entered, and the budget can run out before it. They lie in
 * the order of their addresses, behind one jump table that serves both the way in and each jump back.
 */
export function writeStretch(target: Target, nodes: readonly Node[]): Code {
  const values = new Evaluator(), { code } = values, table = {}, outside = {};
  const inOrder = nodes.toSorted((one, other) => one.survey.address - other.survey.address);
  const first = inOrder[0].survey.address, labels: object[] = [];
  for (const node of inOrder) labels[node.survey.address - first >> 1] = node;

  function proceed(from: Node, path: Path, pc: Value): void {
    const next = from.successors.find(({ survey }) => survey.address === pc.constant);
    if (!next) return chain(values, path, pc);
    const isBack = next.survey.address <= from.survey.address;
    path.store(values);
    values.assign(GIVEN_BUDGET, path.budget);
    if (isBack) values.assign(GIVEN_PC, pc);
    code.branch(isBack ? table : next);
  }

  code.open(Op.block, outside);
  if (first < target.space.userStart) pushUserMode(values).branchIf(outside);
  code.open(Op.loop, table);
  for (const node of inOrder.toReversed()) code.open(Op.block, node);
  // Rotating turns an odd offset into a huge one, as a top byte in the PC does by itself.
  values.push(GIVEN_PC.sub(first)).constant(1).op(Op.rotr);
  code.branchTable([...Array.from(labels, (label) => label ?? outside), outside]);
  for (const node of inOrder) {
    code.close();
    values.scope(() => {
      const path = new Path();
      values.push(GIVEN_BUDGET.lt(1));
      path.leaveIfTrue(values, Value.of(node.survey.address));
      writeInstruction(target, values, node, path, (after, pc) => proceed(node, after, pc));
    });
  }
  code.close().close();
  values.tailCall(Place.step, GIVEN_PC, GIVEN_BUDGET);
  return code;
}
