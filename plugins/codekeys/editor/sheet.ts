import { type Macro, MACRO_COUNT, type MacroSet, MOST_STEPS, type Step } from "../macros.ts";
import type { Stroke } from "../strokes.ts";

export const ROWS = 16;

/** What the editor shows and has selected, and the edits that need no question. */
export class Sheet {
  number = 1;
  top = 0;
  /** In order. */
  selection: readonly number[] = [];
  buffer: readonly Step[] = [];

  /** Where a lasso began, and what it adds to. */
  #lasso = { from: 0, kept: this.selection };

  constructor(private readonly macros: MacroSet) {}

  get macro(): Macro | undefined {
    return this.macros.get(this.number);
  }

  get steps(): readonly Step[] {
    return this.macro?.steps ?? [];
  }

  get selected(): Step[] {
    return this.selection.flatMap((index) => this.steps[index] ?? []);
  }

  /** Wraps past 1 and 32. */
  turnTo(number: number): void {
    this.number = (number - 1 + MACRO_COUNT) % MACRO_COUNT + 1;
    this.top = 0;
    this.selection = [];
  }

  scrollTo(top: number): void {
    this.top = Math.max(0, Math.min(top, this.steps.length - ROWS));
  }

  pick(index: number, adding: boolean): void {
    const wasSelected = this.selection.includes(index);
    this.#lasso = { from: index, kept: adding ? this.selection : [] };
    if (index < 0 || index >= this.steps.length) this.selection = this.#lasso.kept;
    else if (adding && wasSelected) this.selection = this.selection.filter((other) => other !== index);
    else this.lassoTo(index);
  }

  lassoTo(index: number): void {
    const { from, kept } = this.#lasso, start = from < 0 ? this.steps.length : from, also = new Set(kept);
    const [first, last] = [Math.min(start, index), Math.max(start, index)];
    this.selection = [...this.steps.keys()].filter((row) => row >= first && row <= last || also.has(row));
    this.scrollTo(Math.min(index, Math.max(this.top, index - ROWS + 1)));
  }

  copy(): void {
    this.buffer = this.selected;
  }

  cut(): void {
    const gone = new Set(this.selection);
    this.copy();
    this.#rewrite(this.steps.filter((_, index) => !gone.has(index)));
  }

  clear(): void {
    if (this.steps.length > 0) this.buffer = this.steps;
    this.macros.set(this.number, undefined);
    this.turnTo(this.number);
  }

  /** Ahead of the selection. False if not all of it had room. */
  paste(trigger?: Stroke): boolean {
    const fitting = this.buffer.slice(0, MOST_STEPS - this.steps.length);
    if (trigger) this.macros.change(this.number, { trigger });
    this.#rewrite(this.steps.toSpliced(this.selection[0] ?? 0, 0, ...fitting));
    return fitting.length === this.buffer.length;
  }

  /** Puts `step` in place of each that is selected, or of all of its kind. */
  replace(step: Step, everywhere: boolean = false): void {
    const chosen = new Set(this.selection);
    const applies = (old: Step, index: number): boolean => everywhere ? old.kind === step.kind : chosen.has(index);
    this.macros.change(this.number, { steps: this.steps.map((old, index) => applies(old, index) ? step : old) });
  }

  /** With a trigger it is a copy, which does not take over Autorun. */
  move(from: number, to: number, trigger?: Stroke): void {
    const macro = this.macros.get(from);
    if (!macro) return;
    if (!trigger) this.macros.set(from, undefined);
    this.macros.set(to, trigger ? { ...macro, trigger, autorun: false } : macro);
    this.turnTo(to);
  }

  #rewrite(steps: readonly Step[]): void {
    this.selection = [];
    this.macros.change(this.number, { steps });
    this.scrollTo(this.top);
  }
}
