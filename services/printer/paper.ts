import { DOWN, type Mark, type Page, PIN, PIN_COUNT } from "./page.ts";

export const MAX_PAGES = 999;
export const MAX_MARKS = 250_000;
export const DEFAULT_FORM_LENGTH = 11 * DOWN;

/** Fanfold paper. Only pages with something on them are kept. */
export class Paper {
  readonly pages: Page[] = [];
  /** The top pin's distance from the top of the form. */
  y = 0;
  /** How much to leave blank above each perforation. */
  skip = 0;
  /** Whether a mark has been lost to `MAX_PAGES` or `MAX_MARKS`. */
  exhausted = false;
  #page = { height: DEFAULT_FORM_LENGTH, marks: [] as Mark[] };
  #formLength = DEFAULT_FORM_LENGTH;
  #markCount = 0;
  /** How many of the page's marks are ink. The rest are still in the line buffer, and can be cancelled. */
  #printed = 0;

  /** The last mark in the line buffer. */
  get pending(): Mark | undefined {
    return this.#page.marks.length > this.#printed ? this.#page.marks.at(-1) : undefined;
  }

  add(mark: Mark): void {
    const isFirst = this.#page.marks.length === 0;
    this.exhausted ||= this.#markCount === MAX_MARKS || (isFirst && this.pages.length === MAX_PAGES);
    if (this.exhausted) return;
    if (isFirst) this.pages.push(this.#page);
    this.#page.marks.push(mark);
    this.#markCount++;
  }

  /** Takes back `pending`. */
  cancel(): void {
    this.#page.marks.pop();
    if (this.#page.marks.length === 0) this.pages.pop();
  }

  printLine(): void {
    this.#printed = this.#page.marks.length;
  }

  /** A negative distance winds back, as far as the top of the form. */
  feed(distance: number): void {
    this.printLine();
    this.y = Math.max(0, this.y + distance);
    if (this.skip > 0 && this.y >= this.#page.height - this.skip) this.eject();
    while (this.y >= this.#page.height) this.#turnPage(this.y - this.#page.height);
  }

  eject(): void {
    this.#turnPage(0);
  }

  /** Makes the present line the top of a form of this length. */
  startForm(length: number): void {
    this.#formLength = length;
    this.skip = 0;
    if (this.y > 0) this.eject();
    this.#page.height = length;
  }

  /** Restores the form's length without moving the paper: programs reset the printer in the middle of a page. */
  reset(): void {
    this.#formLength = DEFAULT_FORM_LENGTH;
    this.skip = 0;
    if (this.y === 0) this.#page.height = DEFAULT_FORM_LENGTH;
  }

  #turnPage(y: number): void {
    const { height, marks } = this.#page;
    this.#page = { height: this.#formLength, marks: [] };
    this.y = y;
    // A pass that straddles the perforation is on both pages.
    for (const mark of marks) {
      const depth = (mark.kind === "image" && mark.columns.every((pins) => !(pins & 1)) ? PIN_COUNT - 1 : PIN_COUNT) *
        PIN;
      if (mark.y + depth > height) this.add({ ...mark, y: mark.y - height });
    }
    this.printLine();
  }
}
