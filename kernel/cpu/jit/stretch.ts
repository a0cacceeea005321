import { LONGEST_POLL } from "./polling.ts";
import { Explorer, Frame, Node } from "./region.ts";
import { structure } from "./structure.ts";
import { COMPUTED, isCall, type Survey } from "./survey.ts";
import { type Surroundings, Surveys } from "./surveys.ts";

const MAX_INSTRUCTIONS = 256;
/** In bytes from its start. A jump table has an entry for each word of a stretch. */
const REACH = 1024;

/** A region just large enough for a loop that only waits. */
export function explorePoll(surroundings: Surroundings, start: number): Node[] {
  return new Explorer(surroundings, start).explore(LONGEST_POLL, true);
}

/** Whether such a loop may start there. Only a structured region can skip its rounds. */
export function startsPoll(surroundings: Surroundings, address: number): boolean {
  const nodes = explorePoll(surroundings, address);
  if (nodes.length > 0) structure(nodes[0]);
  return nodes.some(({ poll }) => poll);
}

/** Where the CPU can come to next, at once or when a call returns. */
function waysOn(survey: Survey): readonly number[] {
  const fixed = survey.targets.filter((target) => target !== COMPUTED);
  return isCall(survey) || survey.targets.length === 0 ? [...fixed, survey.end] : fixed;
}

function gather(surroundings: Surroundings, surveys: Surveys, start: number, barred: ReadonlySet<number>): Node[] {
  const { marks } = surroundings, frame = new Frame(), { nodes } = frame;
  nodes.set(start, new Node(surveys.at(start)!, frame, marks.heatAt(start)));
  for (const node of nodes.values()) {
    const { survey, heat } = node, goesStraight = !survey.form.isJump && survey.targets.length > 0;
    for (const address of waysOn(survey)) {
      const isFree = Math.abs(address - start) < REACH && marks.entryAt(address) === 0 && !barred.has(address);
      if (isFree && !nodes.has(address) && nodes.size < MAX_INSTRUCTIONS) {
        const next = goesStraight ? surveys.at(address) : surveys.warmAt(address);
        if (next) nodes.set(address, new Node(next, frame, goesStraight ? heat : marks.heatAt(address)));
      }
      if (nodes.has(address)) node.successors.push(nodes.get(address)!);
    }
  }
  return [...nodes.values()];
}

/**
 * The warm instructions near `start` that no other region can be entered at, that one first. None if it cannot be
 * compiled.
 */
export function exploreStretch(surroundings: Surroundings, start: number): Node[] {
  const surveys = new Surveys(surroundings, start);
  if (!surveys.at(start)?.targets.length) return [];
  const nodes = gather(surroundings, surveys, start, new Set());
  const heads = nodes.flatMap(({ survey }) => survey.targets.filter((to) => to !== COMPUTED && to <= survey.address));
  const polls = [...new Set(heads)].filter((head) => startsPoll(surroundings, head));
  return polls.length > 0 ? gather(surroundings, surveys, start, new Set(polls)) : nodes;
}
