import { rotateLoops } from "./dead-flags.ts";
import { pollAt } from "./polling.ts";
import type { Node } from "./region.ts";

/** Puts the nodes in reverse postorder, and numbers them. */
function putInOrder(entry: Node): Node[] {
  const seen = new Set<Node>(), finished: Node[] = [];
  function visit(node: Node): void {
    seen.add(node);
    for (const next of node.successors) if (!seen.has(next)) visit(next);
    finished.push(node);
  }
  visit(entry);
  finished.reverse().forEach((node, order) => node.order = order);
  return finished;
}

function commonDominator(a: Node, b: Node): Node {
  while (a !== b) {
    if (a.order > b.order) a = a.dominator!;
    else b = b.dominator!;
  }
  return a;
}

function markLoop(head: Node, tail: Node, bodies: Map<Node, Set<Node>>): void {
  const body = (bodies.get(head) ?? new Set([head])).add(tail);
  bodies.set(head, body);
  for (const node of body) {
    head.loopReads = (head.loopReads ?? 0) | node.survey.reads;
    if (node !== head) node.predecessors.forEach((before) => body.add(before));
  }
}

/**
 * Finds the loops and joins of a region, which WebAssembly wants as nested blocks. A jump back into the middle of a loop
 * cannot be written so; it is cut, and leaves the region.
 */
export function structure(entry: Node): void {
  const bodies = new Map<Node, Set<Node>>();
  let nodes = putInOrder(entry);
  if (rotateLoops(nodes)) nodes = putInOrder(entry);
  for (const node of nodes) {
    // Only forward edges are counted, and all that lead here have been.
    if (node !== entry) node.dominator = node.predecessors.reduce(commonDominator);
    if (node.predecessors.length > 1) node.dominator!.joins.push(node);
    node.successors = node.successors.filter((next) => next.order > node.order || commonDominator(node, next) === next);
    for (const next of node.successors) {
      if (next.order > node.order) next.predecessors.push(node);
      else markLoop(next, node, bodies);
    }
  }
  for (const [head, body] of bodies) {
    head.poll = pollAt(head, body);
    if (head.poll) { for (const node of body) node.isPolling = true; }
  }
}
