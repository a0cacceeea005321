import { Chip, type Timebase } from "./chip.ts";
import { type Interrupts, LEVEL } from "./interrupts.ts";
import { VISIBLE_CYCLES } from "./picture.ts";

export type RefreshRate = 50 | 60 | 71;

interface Raster {
  readonly lineCycles: number;
  readonly lines: number;
  /** The picture's place in the frame, in lines and cycles. */
  readonly top: number;
  readonly height: number;
  readonly left: number;
  readonly width: number;
}

const RASTERS: Readonly<Record<RefreshRate, Raster>> = {
  50: { lineCycles: 512, lines: 313, top: 63, height: 200, left: 56, width: VISIBLE_CYCLES },
  60: { lineCycles: 508, lines: 263, top: 34, height: 200, left: 52, width: VISIBLE_CYCLES },
  71: { lineCycles: 224, lines: 501, top: 34, height: 400, left: 0, width: 160 },
};

/** The VBL interrupt comes this far into the frame's first line. */
const VBL_DELAY = 64;
/** The MFP sees the display-enable signal this much later than the memory controller does. */
const DISPLAY_ENABLE_DELAY = 24;

export type DisplayEdge = "start" | "end" | "none";

interface BeamState {
  rate: RefreshRate;
  frameStart: number;
  watchedEdge: DisplayEdge;
}

export interface BeamWiring {
  readonly interrupts: Interrupts;
  nextRate(): RefreshRate;
  frameBegun(): void;
  /** The display-enable edge asked for with `watch` has come. */
  displayEdge(): void;
}

/** Video timing: where the beam is, and its interrupts. Only the frame has a standing alarm; lines are worked out. */
export class Beam extends Chip<BeamState> {
  readonly #wiring: BeamWiring;
  readonly #vbl = this.alarm((due) => {
    this.#beginFrame(due - VBL_DELAY, this.#wiring.nextRate());
    this.#wiring.frameBegun();
  });
  readonly #hbl = this.alarm(() => this.#wiring.interrupts.request(LEVEL.hbl, true));
  readonly #edge = this.alarm((due) => {
    this.#awaitEdge(due);
    this.#wiring.displayEdge();
  });

  constructor(time: Timebase, wiring: BeamWiring) {
    super(time, { rate: 60, frameStart: 0, watchedEdge: "none" });
    this.#wiring = wiring;
  }

  get rate(): RefreshRate {
    return this.state.rate;
  }

  /** Where the beam was `delay` cycles ago: the cycles of picture that it had shown, borders left out. */
  position(delay = 0): number {
    const { lineCycles, top, height, left, width } = RASTERS[this.state.rate];
    const elapsed = this.clock.cycles - delay - this.state.frameStart;
    const line = Math.floor(elapsed / lineCycles) - top;
    if (line < 0) return 0;
    if (line >= height) return height * width;
    return line * width + Math.max(0, Math.min(width, elapsed % lineCycles - left));
  }

  reset(rate: RefreshRate): void {
    this.restart({ rate, frameStart: 0, watchedEdge: "none" });
    this.#beginFrame(this.clock.cycles, rate);
    this.acknowledge(LEVEL.vbl);
    this.acknowledge(LEVEL.hbl);
  }

  /** An HBL that the CPU masks simply stays pending, so lines cost nothing until the CPU takes one. */
  acknowledge(level: number): void {
    this.#wiring.interrupts.request(level, false);
    if (level !== LEVEL.hbl) return;
    const { lineCycles } = RASTERS[this.state.rate];
    const now = this.clock.cycles;
    this.#hbl.set(now + lineCycles - (now - this.state.frameStart) % lineCycles);
  }

  watch(edge: DisplayEdge): void {
    if (edge === this.state.watchedEdge) return;
    this.state.watchedEdge = edge;
    this.#awaitEdge(this.clock.cycles);
  }

  #beginFrame(start: number, rate: RefreshRate): void {
    const { lineCycles, lines } = RASTERS[rate];
    this.state.rate = rate;
    this.state.frameStart = start;
    this.#vbl.set(start + lines * lineCycles + VBL_DELAY);
    this.#wiring.interrupts.request(LEVEL.vbl, true);
    if (this.state.watchedEdge !== "none") this.#awaitEdge(start);
  }

  #awaitEdge(after: number): void {
    const { rate, frameStart, watchedEdge } = this.state;
    const { lineCycles, top, height, left, width } = RASTERS[rate];
    const first = frameStart + top * lineCycles + left + DISPLAY_ENABLE_DELAY + (watchedEdge === "end" ? width : 0);
    const line = Math.max(0, Math.floor((after - first) / lineCycles) + 1);
    this.#edge.set(watchedEdge !== "none" && line < height ? first + line * lineCycles : Infinity);
  }
}
