/**
 * The GLUE's two counters. At set places in each line it compares the selected rate with one rate, and turns the
 * display on or off if they match. A program that selects another rate at just that place makes it miss, and that is
 * all there is to overscan and sync scrolling.
 */

export type RefreshRate = 50 | 60 | 71;

interface Raster {
  readonly lineCycles: number;
  readonly lines: number;
  /** The lines from `top` to before `bottom` are shown, in the cycles from `left` to before `right`. */
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
  /** Here the vertical blank begins, which ends the display in any case. */
  readonly blankLine: number;
}

const PAL: Raster = { lineCycles: 512, lines: 313, top: 63, bottom: 263, left: 56, right: 376, blankLine: 308 };
const NTSC: Raster = { lineCycles: 508, lines: 263, top: 34, bottom: 234, left: 52, right: 372, blankLine: 258 };
const MONOCHROME: Raster = { lineCycles: 224, lines: 501, top: 34, bottom: 434, left: 4, right: 164, blankLine: 498 };

export function rasterAt(rate: RefreshRate): Raster {
  return rate === 50 ? PAL : rate === 60 ? NTSC : MONOCHROME;
}

/** A cycle that no line reaches. */
export const NEVER = 1024;
/** As the cycle at which the display went off, this keeps it from going on. */
const LOST = 0;

export interface Sweep {
  /** The frame's rate, which fixes its number of lines. */
  rate: RefreshRate;
  /** The rate that the registers select now. */
  selected: RefreshRate;
  /** The cycles by which an STE that scrolls begins each line early. */
  prefetch: number;
  line: number;
  lineStart: number;
  lineCycles: number;
  /** How many of the line's checks have been made. */
  checked: number;
  shown: boolean;
  nextShown: boolean;
  /** The horizontal sync has been upset, and keeps the display off in the next line. */
  nextLost: boolean;
  /** The cycles of the line at which the display went on and off, or `NEVER`. */
  left: number;
  right: number;
}

/** Told of `count` alike lines from `line` on, once their last word is fetched. */
export type LinesFetched = (line: number, count: number, left: number, right: number) => void;

type Action = "open" | "preload" | "openAtOnce" | "setLength" | "close" | "lose" | "sync" | "missSync" | "loseNext";

export interface Check {
  /** Counted from the line's end if negative. */
  readonly cycle: number;
  /** A `bitOf` each. */
  readonly rates: number;
  readonly action: Action | "vertical";
}

export interface Glue {
  readonly checks: readonly Check[];
  /** The VBL interrupt comes this far into the frame's first line. */
  readonly vblCycle: number;
  /** The index of the check that settles the line's length. */
  readonly lengthCheck: number;
}

function glueOf({ checks, vblCycle }: Omit<Glue, "lengthCheck">): Glue {
  return { checks, vblCycle, lengthCheck: checks.findIndex(({ action }) => action === "setLength") };
}

/** Shifts count modulo 32, and the three rates still differ. */
function bitOf(rate: RefreshRate): number {
  return 1 << rate;
}

const AT_50 = bitOf(50), AT_60 = bitOf(60), AT_71 = bitOf(71);
const COLOR = AT_50 | AT_60, ANY = COLOR | AT_71;

/** An ST wakes up with its clocks in one of four phases, each with its own table. This is the third, which suits most. */
export const ST_GLUE: Glue = glueOf({
  vblCycle: 68,
  checks: [
    { cycle: 4, rates: AT_71, action: "open" },
    { cycle: 30, rates: AT_71, action: "lose" },
    { cycle: 52, rates: AT_60, action: "open" },
    { cycle: 54, rates: COLOR, action: "setLength" },
    { cycle: 56, rates: AT_50, action: "open" },
    { cycle: 164, rates: AT_71, action: "close" },
    { cycle: 372, rates: AT_60, action: "close" },
    { cycle: 376, rates: AT_50, action: "close" },
    { cycle: -48, rates: COLOR, action: "sync" },
    { cycle: -48, rates: AT_71, action: "missSync" },
    { cycle: -10, rates: ANY, action: "vertical" },
    { cycle: -8, rates: AT_71, action: "loseNext" },
  ],
});

/** An STE decides four words sooner, to have time for those that it may prefetch. */
export const STE_GLUE: Glue = glueOf({
  vblCycle: 72,
  checks: [
    { cycle: 0, rates: AT_71, action: "preload" },
    { cycle: 4, rates: AT_71, action: "openAtOnce" },
    { cycle: 28, rates: AT_71, action: "lose" },
    { cycle: 36, rates: AT_60, action: "open" },
    { cycle: 40, rates: AT_50, action: "open" },
    { cycle: 56, rates: COLOR, action: "setLength" },
    { cycle: 164, rates: AT_71, action: "close" },
    { cycle: 372, rates: AT_60, action: "close" },
    { cycle: 376, rates: AT_50, action: "close" },
    { cycle: -52, rates: COLOR, action: "sync" },
    { cycle: -52, rates: AT_71, action: "missSync" },
    { cycle: -12, rates: ANY, action: "vertical" },
    { cycle: -12, rates: AT_71, action: "loseNext" },
  ],
});

/** A monochrome frame runs its course whatever is selected. */
const MONOCHROME_CHECKS: readonly Check[] = [
  { cycle: 0, rates: AT_71, action: "open" },
  { cycle: 164, rates: AT_71, action: "close" },
  { cycle: -10, rates: AT_71, action: "vertical" },
];

export const WORD_CYCLES = 4;
/** The four words that make sixteen pixels of ST low. */
export const GROUP_CYCLES = 16;
/** The horizontal sync ends the display this long before the line's end. */
const SYNC_CYCLES = 48;

export function startOfFrame(start: number, rate: RefreshRate, prefetch: number): Sweep {
  return {
    rate,
    selected: rate,
    prefetch,
    line: 0,
    lineStart: start,
    lineCycles: rasterAt(rate).lineCycles,
    checked: 0,
    shown: false,
    nextShown: false,
    nextLost: false,
    left: NEVER,
    right: NEVER,
  };
}

/** Makes the checks that come before the cycle `until`. It stops at the frame's end. */
export function advance(sweep: Sweep, glue: Glue, until: number, fetched: LinesFetched): void {
  if (sweep.line === 0 && skipPlainFrame(sweep, glue, until, fetched)) return;
  do {
    if (sweep.checked === 0) skipAlikeLines(sweep, until, fetched);
  } while (finishLine(sweep, glue, until, fetched) && beginNextLine(sweep));
}

/** Whether the line has ended by `until`. */
export function finishLine(sweep: Sweep, glue: Glue, until: number, fetched?: LinesFetched): boolean {
  const checks = sweep.rate === 71 ? MONOCHROME_CHECKS : glue.checks;
  // As a small integer, which is quicker to compare.
  const rate = rateInForce(sweep), reached = Math.min(until - sweep.lineStart, NEVER) | 0;
  for (let index = sweep.checked; index < checks.length; sweep.checked = ++index) {
    const { cycle, rates, action } = checks[index];
    if ((cycle < 0 ? sweep.lineCycles + cycle : cycle) >= reached) return false;
    if (rates & bitOf(rate)) act(sweep, action, rate, fetched);
  }
  if (sweep.lineCycles > reached) return false;
  close(sweep, sweep.lineCycles - WORD_CYCLES, fetched);
  return true;
}

/** Whether the frame has another. */
export function beginNextLine(sweep: Sweep): boolean {
  if (sweep.line + 1 >= rasterAt(sweep.rate).lines) return false;
  // With no horizontal sync to end it, the display runs on into this line.
  const runsOn = sweep.right === sweep.lineCycles - WORD_CYCLES && !sweep.nextLost;
  sweep.left = runsOn ? rasterAt(71).left : NEVER;
  sweep.right = sweep.nextLost ? LOST : NEVER;
  sweep.nextLost = false;
  sweep.line++;
  sweep.lineStart += sweep.lineCycles;
  sweep.checked = 0;
  sweep.shown = sweep.nextShown;
  return true;
}

/** Whether the line's first pixels have been fetched, at `cycle`. Until then an STE's registers count for it. */
export function hasBegun({ shown, lineStart, left, prefetch }: Sweep, cycle: number): boolean {
  return shown && cycle - lineStart > left + prefetch;
}

export function setPrefetch(sweep: Sweep, prefetch: number, cycle: number): void {
  if (prefetch === sweep.prefetch) return;
  if (sweep.left !== NEVER && !hasBegun(sweep, cycle)) sweep.left += sweep.prefetch - prefetch;
  sweep.prefetch = prefetch;
}

/** When the line ends, if the selected rate stays. */
export function endOfLine(sweep: Sweep, glue: Glue): number {
  return sweep.lineStart + (sweep.checked <= glue.lengthCheck ? comingLineCycles(sweep) : sweep.lineCycles);
}

export function comingLineCycles(sweep: Sweep): number {
  return sweep.rate === 71 || sweep.selected === 71 ? sweep.lineCycles : rasterAt(sweep.selected).lineCycles;
}

function rateInForce({ rate, selected }: Sweep): RefreshRate {
  return rate === 71 ? 71 : selected;
}

function act(sweep: Sweep, action: Check["action"], rate: RefreshRate, fetched?: LinesFetched): void {
  const raster = rasterAt(rate);
  switch (action) {
    case "open":
      return open(sweep, raster.left);
    case "preload":
      // The STE waits for the words of sixteen pixels: four, unless it is still in ST high after the first.
      return open(sweep, GROUP_CYCLES);
    case "openAtOnce":
      if (sweep.right === NEVER) sweep.left = raster.left - Math.min(sweep.prefetch, WORD_CYCLES);
      return;
    case "setLength":
      sweep.lineCycles = raster.lineCycles;
      return;
    case "close":
      return close(sweep, raster.right, fetched);
    case "sync":
      return close(sweep, sweep.lineCycles - SYNC_CYCLES, fetched);
    case "lose":
      if (sweep.left === NEVER) sweep.right = LOST;
      return;
    case "missSync":
      sweep.nextLost = sweep.right !== NEVER;
      return;
    case "loseNext":
      sweep.nextLost = true;
      return;
    case "vertical": {
      const next = sweep.line + 1;
      if (next === raster.top) sweep.nextShown = true;
      if (next === raster.bottom || next === rasterAt(sweep.rate).blankLine) sweep.nextShown = false;
    }
  }
}

function open(sweep: Sweep, cycle: number): void {
  if (sweep.left === NEVER && sweep.right === NEVER) sweep.left = cycle - sweep.prefetch;
}

function close(sweep: Sweep, cycle: number, fetched?: LinesFetched): void {
  if (sweep.left === NEVER || sweep.right !== NEVER) return;
  sweep.right = cycle;
  if (sweep.shown) fetched?.(sweep.line, 1, sweep.left, cycle);
}

/** Passes in one step a frame in which nobody has asked after the beam, as nearly all are. */
function skipPlainFrame(sweep: Sweep, glue: Glue, until: number, fetched: LinesFetched): boolean {
  if (sweep.checked > 0 || sweep.selected !== sweep.rate) return false;
  const { lineCycles, lines, top, bottom, left, right } = rasterAt(sweep.rate);
  if (until < sweep.lineStart + lines * lineCycles) return false;
  fetched(top, bottom - top, left - sweep.prefetch, right);
  sweep.line = lines - 1;
  sweep.lineStart += sweep.line * lineCycles;
  sweep.checked = glue.checks.length;
  return true;
}

/** From a line's start, how many lines are alike and leave the next one alike too. */
export function alikeLines(sweep: Sweep): number {
  const rate = rateInForce(sweep), { line } = sweep;
  if (sweep.left !== NEVER || sweep.right !== NEVER || (rate === 71 && sweep.rate !== 71)) return 0;
  const { top, bottom } = rasterAt(rate), { blankLine, lines } = rasterAt(sweep.rate);
  return Math.min(line < top ? top : line < bottom ? bottom : lines, line < blankLine ? blankLine : lines) - 1 - line;
}

/** From a line's start, passes in one step all the whole lines in which nothing can change. */
export function skipAlikeLines(sweep: Sweep, until: number, fetched?: LinesFetched): void {
  const { lineCycles, left, right } = rasterAt(rateInForce(sweep)), { line } = sweep;
  if (until - sweep.lineStart < lineCycles) return;
  const count = Math.min(alikeLines(sweep), Math.floor((until - sweep.lineStart) / lineCycles));
  if (count <= 0) return;
  if (sweep.shown) fetched?.(line, count, left - sweep.prefetch, right);
  sweep.line += count;
  sweep.lineStart += count * lineCycles;
  sweep.lineCycles = lineCycles;
}
