import type { EventStream } from "../events.ts";
import type { Beam } from "./beam.ts";
import type { Bus } from "./bus.ts";
import { Chip, type ChipSnapshot, FLOATING, type Timebase } from "./chip.ts";
import { ENTRY_WORDS, LATCH_BITS, LATCH_SHIFT, type Latches } from "./latches.ts";
import type { IoDevice } from "./memory.ts";
import {
  type Capture,
  COLORS,
  type Frame,
  type Picture,
  plainFrame,
  RESOLUTION,
  type Resolution,
  SCREEN_BYTES,
} from "./picture.ts";
import type { Recorder } from "./video/recorder.ts";
import { render } from "./video/render.ts";
import { GROUP_CYCLES, hasBegun, NEVER, rasterAt, type RefreshRate, type Sweep, WORD_CYCLES } from "./video/sweep.ts";

export const VIDEO = {
  baseHigh: 0xff8201,
  baseMiddle: 0xff8203,
  counterHigh: 0xff8205,
  counterMiddle: 0xff8207,
  counterLow: 0xff8209,
  sync: 0xff820a,
  palette: 0xff8240,
  resolution: 0xff8260,
} as const;

export const STE_VIDEO = {
  baseLow: 0xff820d,
  /** The words to skip after each line. */
  lineWidth: 0xff820f,
  /** As `scroll`, but the memory controller does not hear of it, and fetches as much as before. */
  scrollOnly: 0xff8264,
  scroll: 0xff8265,
} as const;

export const SYNC_50_HZ = 0x02;

const SWITCHES = [VIDEO.sync, VIDEO.resolution];
/** A shorter calm is not worth the end of a slice. */
const LEAST_CALM = 2048;
const SYNC_BITS = 0x03;
const SCROLL_BITS = 0x0f;
const ADDRESS_BITS = 0x3ffffe;
/** The counter that the CPU reads is this many cycles behind the display-enable signal. */
const COUNTER_DELAY = 8;
/** The vertical sync loads the counter, at this cycle of its first line. */
const [SYNC_LINES, RELOAD_CYCLE] = [3, 64];

interface ShifterState {
  frame: number;
  base: number;
  /** The video counter as it is between lines. The words of the line under way are added when it is read. */
  counter: number;
  sync: number;
  mode: number;
  palette: number[];
  lineWidth: number;
  scroll: number;
  prefetches: boolean;
}

function powerOn(frame: number, mode: number): ShifterState {
  const palette = new Array<number>(COLORS).fill(0);
  return { frame, base: 0, counter: 0, sync: 0, mode, palette, lineWidth: 0, scroll: 0, prefetches: false };
}

/** The video registers. Nothing is drawn as the beam moves: what happens is noted, and a picture is made on request. */
export class Shifter extends Chip<ShifterState> implements IoDevice {
  /** What the monitor shows instead, while the host has put something in front. The guest cannot tell. */
  cover?: Capture;
  readonly recorder: Recorder;
  readonly colorBits: Frame["colorBits"];

  readonly #isSte: boolean;
  readonly #ram: Uint8Array;
  readonly #latches: Latches;
  readonly #beam: Beam;
  readonly #events: EventStream;
  /** What the line under way began with, if an STE's registers have been written since. */
  #begun?: { readonly address: number; readonly scroll: number };

  constructor(time: Timebase, steVideo: boolean, bus: Bus, beam: Beam, recorder: Recorder, events: EventStream) {
    super(time, powerOn(0, RESOLUTION.low));
    this.#isSte = steVideo;
    this.colorBits = steVideo ? 4 : 3;
    this.#ram = bus.ram;
    this.#latches = bus.mapLatches(
      { start: VIDEO.palette, count: COLORS, bits: steVideo ? 0xfff : 0x777, switches: SWITCHES },
      (journal, end, budgetEnd) => this.#takeJournal(journal, end, budgetEnd),
    );
    this.#beam = beam;
    this.#events = events;
    this.recorder = recorder;
    // A program's last strokes belong in the picture, though no beam has passed them.
    events.on("exit", () => this.recorder.settle());
  }

  /** VBLs since power-on. A reset does not restart it. */
  get frame(): number {
    return this.state.frame;
  }

  /** Whether a frame may begin late, because nothing looks at the machine as it does. */
  get hasQuietFrames(): boolean {
    return !this.state.prefetches && !this.recorder.keepsMemory && !this.#events.wants("vbl");
  }

  get base(): number {
    return this.state.base;
  }

  get resolution(): Resolution {
    return Math.min(this.state.mode, RESOLUTION.high) as Resolution;
  }

  get refreshRate(): RefreshRate {
    if (this.state.mode >= RESOLUTION.high) return 71;
    return this.state.sync & SYNC_50_HZ ? 50 : 60;
  }

  reset(resolution: Resolution): void {
    this.restart(powerOn(this.state.frame, resolution));
    this.#beam.reset(this.refreshRate);
    this.#beginAnew();
  }

  override restore(snapshot: ChipSnapshot<ShifterState>): void {
    super.restore(snapshot);
    this.#beginAnew();
  }

  /** The screen as memory and the registers hold it now. */
  capture(): Capture {
    if (this.cover) return this.cover;
    const { base, palette } = this.state, screen = new Uint8Array(SCREEN_BYTES);
    screen.set(this.#ram.subarray(base, base + SCREEN_BYTES));
    return { resolution: this.resolution, screen, palette: Uint16Array.from(palette) };
  }

  /** What the monitor shows. */
  shown(): Frame {
    const recorded = this.cover ? undefined : this.recorder.lastFrame(this.colorBits);
    return recorded ?? plainFrame(this.capture(), this.colorBits);
  }

  picture(withBorders: boolean = false): Picture {
    return render(this.shown(), withBorders);
  }

  /** For reading the screen: it has all that is drawn so far, and is the same whether or not frames are kept. */
  pictureOfMemory(): Picture {
    const colors = this.cover ? undefined : this.recorder.splitColors;
    return render({ ...plainFrame(this.capture(), this.colorBits), ...colors });
  }

  beginFrame(): void {
    const state = this.state;
    state.counter = state.base;
    state.frame++;
    if (state.prefetches) {
      this.#beam.catchUp();
      this.#tellBeam();
    }
    this.recorder.beginFrame(state.base, this.#shownResolution, state.palette);
    if (this.#events.wants("vbl")) this.#events.emit({ kind: "vbl", frame: state.frame });
  }

  linesFetched(line: number, count: number, left: number, right: number): void {
    const state = this.state, words = (right - left) / WORD_CYCLES, stride = (words + state.lineWidth) * 2;
    const address = this.#begun?.address ?? state.counter, scroll = this.#begun?.scroll ?? state.scroll;
    this.recorder.log.noteLines(line, count, left, words, scroll, address, stride);
    state.counter = state.counter + count * stride & ADDRESS_BITS;
    this.#begun = undefined;
  }

  read8(address: number): number {
    const state = this.state;
    if (isPalette(address)) return state.palette[address >> 1 & 15] >> (address & 1 ? 0 : 8) & 0xff;
    switch (address) {
      case VIDEO.baseHigh:
        return state.base >> 16;
      case VIDEO.baseMiddle:
        return state.base >> 8 & 0xff;
      case VIDEO.counterHigh:
        return this.#counter() >> 16;
      case VIDEO.counterMiddle:
        return this.#counter() >> 8 & 0xff;
      case VIDEO.counterLow:
        return this.#counter() & 0xff;
      case VIDEO.sync:
        return FLOATING & ~SYNC_BITS | state.sync;
      case VIDEO.resolution:
        return state.mode;
      default:
        return this.#isSte ? this.#readSte(address) : FLOATING;
    }
  }

  read16(address: number): number {
    return isPalette(address)
      ? this.state.palette[address >> 1 & 15]
      : this.read8(address) << 8 | this.read8(address + 1);
  }

  /** Only the counter changes by itself. It rests from the last shown line to the vertical sync, and on to the first. */
  steadyUntil(address: number): number {
    if (address < VIDEO.counterHigh || address > VIDEO.counterLow) return Infinity;
    const { shown, nextShown, line, rate, selected } = this.#beam.catchUp();
    if (shown) return 0;
    const { top } = rasterAt(rate === 71 ? rate : selected), sync = rasterAt(rate).lines - SYNC_LINES;
    if (line >= sync) return line > sync ? Infinity : 0;
    return this.#beam.startOf(nextShown ? line + 1 : line < top ? top : sync);
  }

  write8(address: number, value: number): void {
    const state = this.state;
    // The 68000 puts a byte on both halves of the bus, and the shifter takes both.
    if (isPalette(address)) this.#setColor(address >> 1 & 15, value << 8 | value);
    // Either clears an STE's low byte, for the sake of programs that know of none.
    else if (address === VIDEO.baseHigh) state.base = withByte(state.base, 16, value) & ~0xff;
    else if (address === VIDEO.baseMiddle) state.base = withByte(state.base, 8, value) & ~0xff;
    else if (address === VIDEO.sync || address === VIDEO.resolution) this.#switchNow(address, value);
    else if (this.#isSte) this.#writeSte(address, value);
  }

  write16(address: number, value: number): void {
    if (isPalette(address)) return this.#setColor(address >> 1 & 15, value);
    this.write8(address, value >> 8 & 0xff);
    this.write8(address + 1, value & 0xff);
  }

  /** Within a colour frame, ST high serves only to mislead the GLUE. */
  get #shownResolution(): Resolution {
    if (this.#beam.rate === 71) return RESOLUTION.high;
    return this.state.mode === RESOLUTION.medium ? RESOLUTION.medium : RESOLUTION.low;
  }

  #beginAnew(): void {
    this.#begun = undefined;
    this.state.palette.forEach((color, index) => this.#latches.hold(index, color));
    this.recorder.forget();
  }

  #readSte(address: number): number {
    if (address === STE_VIDEO.baseLow) return this.state.base & 0xff;
    if (address === STE_VIDEO.lineWidth) return this.state.lineWidth;
    return address === STE_VIDEO.scroll ? this.state.scroll : address > VIDEO.resolution ? 0 : FLOATING;
  }

  #writeSte(address: number, value: number): void {
    const state = this.state;
    switch (address) {
      case STE_VIDEO.baseLow:
        state.base = withByte(state.base, 0, value);
        return;
      case VIDEO.counterHigh:
        return this.#setCounter(16, value);
      case VIDEO.counterMiddle:
        return this.#setCounter(8, value);
      case VIDEO.counterLow:
        return this.#setCounter(0, value);
      case STE_VIDEO.lineWidth:
        this.#beam.catchUp();
        state.lineWidth = value;
        return;
      case STE_VIDEO.scrollOnly:
      case STE_VIDEO.scroll:
        this.#keepLine();
        state.scroll = value & SCROLL_BITS;
        if (address === STE_VIDEO.scroll) state.prefetches = state.scroll > 0;
        return this.#tellBeam();
    }
  }

  /** A demo with no borders switches six times in a line. While nothing can come of that, the journal takes the rest. */
  #switchNow(address: number, value: number): void {
    const now = this.clock.cycles;
    if (!this.#switch(address, value, now)) return;
    const { calmUntil } = this.#beam;
    if (calmUntil - now < LEAST_CALM) return;
    this.clock.stopAt(calmUntil);
    this.#latches.takeSwitches();
  }

  /** Says whether the write has changed anything. */
  #switch(address: number, value: number, now: number): boolean {
    const state = this.state;
    const sync = address === VIDEO.sync ? value & SYNC_BITS : state.sync;
    const mode = address === VIDEO.resolution ? value & 3 : state.mode;
    if (sync === state.sync && mode === state.mode) return false;
    const { line, lineStart } = this.#beam.catchUp(now), before = this.resolution;
    state.sync = sync;
    state.mode = mode;
    this.#tellBeam(now);
    this.recorder.log.noteSwitch(line, now - lineStart | 0, before, this.resolution);
    return true;
  }

  #tellBeam(now: number = this.clock.cycles): void {
    this.#beam.select(this.refreshRate, this.state.prefetches ? GROUP_CYCLES >> this.#shownResolution : 0, now);
  }

  #counter(): number {
    const sweep = this.#beam.catchUp(), state = this.state;
    const linesOfSync = sweep.line + SYNC_LINES - rasterAt(sweep.rate).lines;
    const isLoaded = linesOfSync > 0 || (linesOfSync === 0 && this.clock.cycles - sweep.lineStart >= RELOAD_CYCLE);
    return isLoaded ? state.base : state.counter + this.#bytesAhead(sweep) & ADDRESS_BITS;
  }

  /** How far the counter that the CPU sees is from `state.counter`, which takes a whole line at its end. */
  #bytesAhead({ shown, lineStart, left, right }: Sweep): number {
    if (!shown || left === NEVER) return 0;
    const cycle = this.clock.cycles - COUNTER_DELAY - lineStart;
    if (right === NEVER) return Math.max(0, Math.floor((cycle - left) / WORD_CYCLES)) * 2;
    // The line width is added in the turn after the last word.
    return cycle >= right + WORD_CYCLES ? 0 : (Math.floor((cycle - right) / WORD_CYCLES) - this.state.lineWidth) * 2;
  }

  #setCounter(shift: number, value: number): void {
    const state = this.state, sweep = this.#keepLine();
    const ahead = this.#begun ? this.#bytesAhead(sweep) : 0;
    state.counter = withByte(state.counter + ahead, shift, value) - ahead & ADDRESS_BITS;
    this.recorder.log.isReshaped = true;
  }

  /** A line that has begun is shown as it began. */
  #keepLine(): Readonly<Sweep> {
    const sweep = this.#beam.catchUp(), { counter: address, scroll } = this.state;
    if (sweep.right === NEVER && hasBegun(sweep, this.clock.cycles)) this.#begun ??= { address, scroll };
    return sweep;
  }

  #setColor(index: number, value: number): void {
    const color = value & this.#latches.wiring.bits, { palette } = this.state, now = this.clock.cycles;
    if (color === palette[index]) return;
    const { number, start } = this.#beam.lineAt(now);
    this.recorder.log.noteColor(number, now - start, index, color);
    this.#latches.hold(index, palette[index] = color);
  }

  /** Colours go a line at a time, so that the inner loop has only small integers. */
  #takeJournal(journal: Int32Array, end: number, budgetEnd: number): void {
    const { palette } = this.state, { log } = this.recorder;
    for (let at = 1; at < end;) {
      const cycle = budgetEnd - journal[at], index = journal[at + 1] >> LATCH_SHIFT;
      if (index >= COLORS) {
        this.#switch(SWITCHES[index - COLORS], journal[at + 1] & LATCH_BITS, cycle);
        at += ENTRY_WORDS;
      } else {
        const line = this.#beam.lineAt(cycle), cycles = Math.min(line.end - line.start, 2 ** 30) | 0;
        at = log.noteColors(line.number, budgetEnd - line.start | 0, cycles, journal, at, end);
      }
    }
    if (end === ENTRY_WORDS && journal[2] >> LATCH_SHIFT < COLORS) {
      palette[journal[2] >> LATCH_SHIFT] = journal[2] & LATCH_BITS;
    } else for (let index = 0; index < COLORS; index++) palette[index] = this.#latches.read(index);
  }
}

function isPalette(address: number): boolean {
  return address >= VIDEO.palette && address < VIDEO.resolution;
}

function withByte(address: number, shift: number, byte: number): number {
  return (address & ~(0xff << shift) | byte << shift) & ADDRESS_BITS;
}
