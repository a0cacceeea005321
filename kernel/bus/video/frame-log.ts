import { ENTRY_WORDS, LATCH_BITS, LATCH_SHIFT } from "../latches.ts";
import {
  type Band,
  change,
  COLORS,
  type Frame,
  MONOCHROME_SCREEN,
  place,
  RESOLUTION,
  type Resolution,
  RESOLUTION_REGISTER,
  SCREEN,
  WHOLE,
} from "../picture.ts";
import { LAST_SKEWING_CYCLE, NO_SKEW, skewOf, type Switch } from "./skew.ts";
import { rasterAt, type RefreshRate, WORD_CYCLES } from "./sweep.ts";

/** A pixel leaves the shifter this many cycles after the display was enabled for it. */
const PIXEL_DELAY = 27;
const MONOCHROME_PIXELS_PER_CYCLE = 4;
/** More than every line can hold with no border at all. */
const MOST_WORDS = WHOLE.height * 136;

/** In the journal, the entries from this one up are no colours. */
const FIRST_SWITCH = COLORS << LATCH_SHIFT;
const FIRST_CHANGES = 1024;
const END_OF_PICTURE = place(0, WHOLE.height);

export type Colors = Pick<Frame, "palette" | "changes">;

interface Fetch extends Band {
  readonly address: number;
  /** From one line's address to the next. */
  readonly stride: number;
}

/** What one frame was made from: which memory each line showed, and what changed where. */
export class FrameLog {
  /** Whether colours changed within the picture. */
  hasSplits = false;
  /** Set when the lines are not those of a plain screen, or are in two resolutions. */
  isReshaped = false;

  readonly #ram: Uint16Array;
  readonly #palette = new Uint16Array(COLORS);
  /** The first `#changed` are in use. */
  #changes = new Int32Array(FIRST_CHANGES);
  #changed = 0;
  /** Where the first cycle of line 0 would land in the picture. */
  #originX = 0;
  #originY = 0;
  #fetches: Fetch[] = [];
  readonly #words = new Uint16Array(MOST_WORDS);
  #rate: RefreshRate = 50;
  #resolution: Resolution = RESOLUTION.low;
  #switches = 0;
  #earlySwitch?: Switch;
  #copiedFetches = 0;
  #copiedWords = 0;

  constructor(ram: Uint8Array) {
    this.#ram = new Uint16Array(ram.buffer, ram.byteOffset, ram.length / 2);
  }

  get colors(): Colors {
    return { palette: this.#palette.slice(), changes: this.#changes.slice(0, this.#changed) };
  }

  begin(rate: RefreshRate, resolution: Resolution, palette: readonly number[]): void {
    this.#rate = rate;
    this.#resolution = resolution;
    for (let index = 0; index < COLORS; index++) this.#palette[index] = palette[index];
    this.hasSplits = this.isReshaped = false;
    this.#changed = 0;
    this.#originX = SCREEN.x - PIXEL_DELAY - rasterAt(rate).left;
    this.#originY = SCREEN.y - rasterAt(rate).top;
    this.#fetches = [];
    this.#switches = 0;
    this.#earlySwitch = undefined;
    this.dropCopy();
  }

  noteColor(line: number, cycle: number, index: number, color: number): void {
    if (this.#rate === 71) return void (this.#palette[index] = color);
    const at = this.#placeOf(line, cycle);
    if (at <= 0 && this.#changed === 0) this.#palette[index] = color;
    else if (at < END_OF_PICTURE) {
      this.#noteChange(at, change(index, color));
      this.hasSplits ||= at > 0;
    }
  }

  /**
   * The same for the journal's entries from `first` on, in a line of so many `cycles` that began at `budgetAtStart`. Gives
   * the first that is later or no colour, or `end`.
   */
  noteColors(
    line: number,
    budgetAtStart: number,
    cycles: number,
    journal: Int32Array,
    first: number,
    end: number,
  ): number {
    const y = this.#originY + line, lineEnd = budgetAtStart - cycles | 0;
    let at = first;
    if (this.#rate === 71 || y <= 0 || y >= WHOLE.height - 1) {
      do this.noteColor(
        line,
        budgetAtStart - journal[at],
        journal[at + 1] >> LATCH_SHIFT,
        journal[at + 1] & LATCH_BITS,
      ); while ((at += ENTRY_WORDS) < end && journal[at] > lineEnd && journal[at + 1] < FIRST_SWITCH);
      return at;
    }
    const changes = this.#roomFor(end - first), rowStart = place(0, y), { width } = WHOLE;
    const x = this.#originX + budgetAtStart | 0;
    let to = this.#changed, budget = journal[at], entry = journal[at + 1];
    do {
      const column = x - budget | 0;
      changes[to++] = rowStart + (column < 0 ? 0 : column > width ? width : column);
      changes[to++] = change(entry >> LATCH_SHIFT, entry & LATCH_BITS);
    } while ((at += ENTRY_WORDS) < end && (budget = journal[at]) > lineEnd && (entry = journal[at + 1]) < FIRST_SWITCH);
    this.#changed = to;
    this.hasSplits = true;
    return at;
  }

  /** Of rate or resolution. One sets a mode; a trick takes a second, to switch back. */
  noteSwitch(line: number, cycle: number, from: Resolution, to: Resolution): void {
    this.isReshaped ||= ++this.#switches > 1;
    if (this.#rate === 71 || to === from || to === RESOLUTION.high) return;
    if (cycle <= LAST_SKEWING_CYCLE) this.#earlySwitch = { line, cycle, from, to };
    this.#noteChange(this.#placeOf(line, cycle), change(RESOLUTION_REGISTER, to));
  }

  /** The lines from `line` on were fetched from `address`, beginning at the cycle `left`. */
  noteLines(
    line: number,
    lines: number,
    left: number,
    words: number,
    scroll: number,
    address: number,
    stride: number,
  ): void {
    const raster = rasterAt(this.#rate), isMonochrome = this.#rate === 71;
    const origin = isMonochrome ? MONOCHROME_SCREEN : SCREEN;
    const x = origin.x + (left - raster.left) * (isMonochrome ? MONOCHROME_PIXELS_PER_CYCLE : 1);
    const y = origin.y + line - raster.top;
    const early = this.#earlySwitch, isSkewed = early?.line === line && left <= rasterAt(71).left;
    const { lostWords, pixels } = isSkewed ? skewOf(early, scroll > 0) : NO_SKEW;
    this.#fetches.push({
      x: x + pixels,
      y,
      lines,
      words: words - lostWords,
      scroll,
      address: address + lostWords * 2,
      stride,
    });
    this.isReshaped ||= scroll > 0 || stride !== words * 2 ||
      (words * WORD_CYCLES > raster.right - raster.left + WORD_CYCLES);
  }

  /** Keeps the memory of the lines noted so far, as it is now. */
  copyMemory(): void {
    for (; this.#copiedFetches < this.#fetches.length; this.#copiedFetches++) {
      const { address, lines, words, stride } = this.#fetches[this.#copiedFetches];
      for (let line = 0; line < lines; line++) this.#copy(address + line * stride, words);
    }
  }

  dropCopy(): void {
    this.#copiedFetches = this.#copiedWords = 0;
  }

  /** Memory that was not kept is taken as it is now. */
  toFrame(colorBits: Frame["colorBits"]): Frame {
    const keptFetches = this.#copiedFetches, keptWords = this.#copiedWords;
    this.copyMemory();
    const bytes = new Uint8Array(this.#words.slice(0, this.#copiedWords).buffer);
    this.#copiedFetches = keptFetches;
    this.#copiedWords = keptWords;
    return { colorBits, resolution: this.#resolution, ...this.colors, bands: joinBands(this.#fetches), bytes };
  }

  #placeOf(line: number, cycle: number): number {
    return place(this.#originX + cycle | 0, this.#originY + line);
  }

  #noteChange(at: number, what: number): void {
    const changes = this.#roomFor(2);
    changes[this.#changed++] = at;
    changes[this.#changed++] = what;
  }

  #roomFor(count: number): Int32Array {
    const old = this.#changes;
    if (this.#changed + count > old.length) (this.#changes = new Int32Array(2 * (this.#changed + count))).set(old);
    return this.#changes;
  }

  /** Where no RAM is fitted, the words are 0. */
  #copy(address: number, words: number): void {
    const ram = this.#ram, copy = this.#words, start = this.#copiedWords, first = address >> 1;
    const fitted = Math.max(0, Math.min(words, ram.length - first));
    for (let word = 0; word < fitted; word++) copy[start + word] = ram[first + word];
    this.#copiedWords += words;
    if (fitted < words) copy.fill(0, start + fitted, start + words);
  }
}

function joinBands(fetches: readonly Fetch[]): Band[] {
  const bands: { -readonly [Key in keyof Band]: number }[] = [];
  for (const { x, y, lines, words, scroll } of fetches) {
    const last = bands.at(-1);
    if (last?.x === x && last.y + last.lines === y && last.words === words && last.scroll === scroll) {
      last.lines += lines;
    } else bands.push({ x, y, lines, words, scroll });
  }
  return bands;
}
