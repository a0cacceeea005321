import type { Form } from "../instruction.ts";
import type { Size } from "../value.ts";
import type { Node } from "./region.ts";
import type { Survey } from "./survey.ts";

export const LONGEST_POLL = 16;

/** Whether one of `flags` can be read, on a way through the `body` from `node` on, before it is set. */
function readsOldFlags(node: Node, flags: number, body: ReadonlySet<Node>): boolean {
  const left = flags & ~node.survey.flagsSet;
  return (node.survey.reads & flags) !== 0 ||
    node.successors.some((next) =>
      left && next.order > node.order && body.has(next) && readsOldFlags(next, left, body)
    );
}

/** A data register that goes up or down by the same step in each round, and that nothing else in the loop uses. */
export interface Counter {
  readonly slot: number;
  readonly size: Size;
}

/** What would show that a loop does more than wait. */
export interface Poll {
  /** A bit for each register that must be as it was. */
  readonly registers: number;
  readonly counter?: Counter;
}

function counts({ mnemonic, modes }: Form): boolean {
  return mnemonic.startsWith("db") || ((mnemonic === "addq" || mnemonic === "subq") && modes[1] === "Dn");
}

/**
 * Finds out whether a loop may only be waiting: it writes no memory, works out nothing in a register but one count, and no
 * round hands flags to the next. If a round of such a loop leaves the other registers as they were, the next is the same
 * again, until the count comes to zero or changes its sign.
 */
export function pollAt(head: Node, body: ReadonlySet<Node>): Poll | undefined {
  let reads = 0, sets = 0, loads = 0, flagsSet = 0, counting: Survey | undefined;
  for (const node of body) {
    const { survey } = node, isInnerLoop = node !== head && node.loopReads !== undefined;
    if (body.size > LONGEST_POLL || isInnerLoop || survey.writesMemory || survey.patched.length > 0) return;
    flagsSet |= survey.flagsSet;
    if (!counting && counts(survey.form)) counting = survey;
    else {
      reads |= survey.reads;
      sets |= survey.sets;
      loads |= survey.loads;
    }
  }
  if (sets !== loads || readsOldFlags(head, flagsSet, body) || (counting?.sets ?? 0) & (reads | sets)) return;
  const counter = counting && { slot: Math.log2(counting.sets), size: counting.form.size };
  return { registers: sets & reads, counter };
}
