import type { Macro, MacroSet, Step } from "../macros.ts";

const DEEPEST = 9;

/**
 * A macro's steps, with those of the macros that it calls in place of their triggers. At the deepest level a trigger is
 * a plain key. Each call leaves a comment, so that even calls of empty macros give the player steps to count.
 */
export function* unfold(macro: Macro, macros: MacroSet, depth: number = 1): Generator<Step, undefined> {
  for (const step of macro.steps) {
    const called = step.kind === "key" && depth < DEEPEST ? macros.get(macros.triggeredBy(step)) : undefined;
    yield called ? { kind: "comment", text: "" } : step;
    if (called) yield* unfold(called, macros, depth + 1);
  }
}
