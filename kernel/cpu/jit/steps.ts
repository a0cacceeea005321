/** What both layouts of compiled code are made of. */
import { regionAt } from "../interpreter/dispatch.ts";
import type { Value } from "../value.ts";
import { type Evaluator, GIVEN_BUDGET } from "../wasm/evaluator.ts";
import { InPlaceWriter } from "./in-place-writer.ts";
import { InstructionWriter } from "./instruction-writer.ts";
import type { Target } from "./memory-writer.ts";
import { Path } from "./path.ts";
import type { Node } from "./region.ts";

/** Goes on in the region at `pc`. Where there is none, the table's first function interprets. */
export function chain(values: Evaluator, path: Path, pc: Value): void {
  path.store(values);
  values.tailCall(regionAt(values, pc), pc, path.budget);
}

/** `proceed` writes what follows, once for each way through the instruction. */
export function writeInstruction(
  target: Target,
  values: Evaluator,
  node: Node,
  path: Path,
  proceed: (path: Path, pc: Value) => void,
): void {
  if (!node.survey.inPlace) return new InstructionWriter(target, values, path, node, proceed).compile();
  // The host may change anything, the budget too, so nothing is known afterwards.
  path.store(values);
  values.assign(GIVEN_BUDGET, path.budget);
  new InPlaceWriter(target.space, values, node, ({ pc, budget }) => {
    const after = new Path();
    after.budget = budget;
    proceed(after, pc);
  }).compile();
}
