import type { EventStream } from "../events.ts";
import type { Beam, RefreshRate } from "./beam.ts";
import { Chip, FLOATING, type Timebase } from "./chip.ts";
import type { IoDevice } from "./memory.ts";
import {
  type Capture,
  paletteChange,
  type Picture,
  render,
  RESOLUTION,
  type Resolution,
  SCREEN_BYTES,
  VISIBLE_CYCLES,
} from "./picture.ts";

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

export const SYNC_50_HZ = 0x02;

const SYNC_BITS = 0x03;
const COLOR_BITS = 0x777;
const BASE_HIGH_BITS = 0x3f;
const END_OF_PICTURE = 200 * VISIBLE_CYCLES;
/** A pixel leaves the shifter this many cycles after the first of its four words was fetched. */
const PIXEL_DELAY = 19;

/** How the colours went in one frame. `top` means something only if there are `changes`. */
interface Splits {
  top: number[];
  changes: number[];
}

interface ShifterState {
  frame: number;
  base: number;
  /** The base as it was at the last VBL, from which the video counter runs. */
  shownBase: number;
  sync: number;
  mode: number;
  palette: number[];
  splits: Splits;
  lastSplits: Splits;
}

function powerOn(frame: number, mode: number): ShifterState {
  const palette = new Array<number>(16).fill(0);
  const [splits, lastSplits] = [{ top: [], changes: [] }, { top: [], changes: [] }];
  return { frame, base: 0, shownBase: 0, sync: 0, mode, palette, splits, lastSplits };
}

/** The video registers. Nothing is drawn as the beam moves: palette writes are noted, and a picture is made on request. */
export class Shifter extends Chip<ShifterState> implements IoDevice {
  /** What the monitor shows instead, while the host has put something in front. The guest cannot tell. */
  cover?: Capture;

  readonly #ram: Uint8Array;
  readonly #beam: Beam;
  readonly #events: EventStream;

  constructor(time: Timebase, ram: Uint8Array, beam: Beam, events: EventStream) {
    super(time, powerOn(0, RESOLUTION.low));
    this.#ram = ram;
    this.#beam = beam;
    this.#events = events;
  }

  /** VBLs since power-on. A reset does not restart it. */
  get frame(): number {
    return this.state.frame;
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
  }

  /** The screen as memory holds it now, in the colours of the last whole frame if they changed on the way down. */
  capture(): Capture {
    if (this.cover) return this.cover;
    const { base, palette, lastSplits: { top, changes } } = this.state;
    const screen = new Uint8Array(SCREEN_BYTES);
    screen.set(this.#ram.subarray(base, base + SCREEN_BYTES));
    return {
      resolution: this.resolution,
      screen,
      palette: Uint16Array.from(changes.length > 0 ? top : palette),
      changes: Uint32Array.from(changes),
    };
  }

  picture(): Picture {
    return render(this.capture());
  }

  beginFrame(): void {
    const state = this.state;
    const spare = state.lastSplits;
    if (spare.changes.length > 0) spare.changes = [];
    state.lastSplits = state.splits;
    state.splits = spare;
    state.shownBase = state.base;
    state.frame++;
    if (this.#events.wants("vbl")) this.#events.emit({ kind: "vbl", frame: state.frame });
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
        return FLOATING;
    }
  }

  write8(address: number, value: number): void {
    const state = this.state;
    // The 68000 puts a byte on both halves of the bus, and the shifter takes both.
    if (isPalette(address)) this.#setColor(address >> 1 & 15, value << 8 | value);
    else if (address === VIDEO.baseHigh) state.base = (value & BASE_HIGH_BITS) << 16 | state.base & 0xff00;
    else if (address === VIDEO.baseMiddle) state.base = state.base & 0xff0000 | value << 8;
    else if (address === VIDEO.sync) state.sync = value & SYNC_BITS;
    else if (address === VIDEO.resolution) state.mode = value & 3;
  }

  write16(address: number, value: number): void {
    if (isPalette(address)) return this.#setColor(address >> 1 & 15, value);
    this.write8(address, value >> 8 & 0xff);
    this.write8(address + 1, value & 0xff);
  }

  /** One word is fetched every four cycles. */
  #counter(): number {
    return this.state.shownBase + (this.#beam.position() >> 2) * 2;
  }

  #setColor(index: number, value: number): void {
    const { palette, splits } = this.state;
    const color = value & COLOR_BITS;
    if (color === palette[index]) return;
    const position = this.#beam.position(PIXEL_DELAY);
    if (position > 0 && position < END_OF_PICTURE && this.#beam.rate !== 71) {
      if (splits.changes.length === 0) splits.top = [...palette];
      splits.changes.push(paletteChange(position, index, color));
    }
    palette[index] = color;
  }
}

function isPalette(address: number): boolean {
  return address >= VIDEO.palette && address < VIDEO.resolution;
}
