import type { Alarm } from "../scheduler.ts";
import { Chip, type ChipSnapshot, type Timebase } from "./chip.ts";
import { type Interrupts, LEVEL } from "./interrupts.ts";
import { type DisplayEdge, EdgeForecast } from "./video/edges.ts";
import {
  advance,
  comingLineCycles,
  endOfLine,
  type Glue,
  type LinesFetched,
  rasterAt,
  type RefreshRate,
  setPrefetch,
  ST_GLUE,
  startOfFrame,
  STE_GLUE,
  type Sweep,
  WORD_CYCLES,
} from "./video/sweep.ts";

/** The HBL interrupt comes this far into a line. */
const HBL_DELAY = 4;
/** An edge can be read from the MFP this long before its interrupt reaches the CPU. */
const INTERRUPT_DELAY = 4;

const SHORTEST_FRAME = rasterAt(71).lines * rasterAt(71).lineCycles;

/** A line of the frame, and its cycles. */
export interface Line {
  number: number;
  start: number;
  end: number;
}

interface BeamState {
  sweep: Sweep;
  watchedEdge: DisplayEdge;
}

export interface BeamWiring {
  readonly interrupts: Interrupts;
  readonly linesFetched: LinesFetched;
  frameBegun(): void;
  /** The display-enable edge asked for with `watch` has come `count` times, the last at `cycle`. */
  displayEdges(count: number, cycle: number): void;
  /** How many of the next edges would only be counted, so that they can be reported late. */
  quietEdges(): number;
}

/**
 * Video timing: where the beam is, and its interrupts. Only the frame has a standing alarm. Lines are worked out when
 * someone asks, and each alarm is set for the case that the selected rate stays as it is.
 */
export class Beam extends Chip<BeamState> {
  readonly #wiring: BeamWiring;
  readonly #glue: Glue;
  readonly frameAlarm: Alarm = this.alarm((due) => {
    this.#advance(due);
    this.#beginFrame(due - this.#glue.vblCycle);
    this.#wiring.frameBegun();
  });
  readonly #hbl = this.alarm(() => this.#wiring.interrupts.request(LEVEL.hbl, true));
  readonly #edge = this.alarm((due) => this.#passEdge(due - INTERRUPT_DELAY));
  readonly #forecast = new EdgeForecast();
  /** The cycle of the first edge that has not been reported. Those before the alarm's are quiet. */
  #nextEdge = Infinity;
  readonly #line: Line = { number: 0, start: NaN, end: NaN };

  constructor(time: Timebase, steVideo: boolean, wiring: BeamWiring) {
    // The time starts as a float, as the CPU's does, or V8 would compile all this again once it passes 2 to the 31.
    super(time, { sweep: startOfFrame(NaN, 60, 0), watchedEdge: "none" });
    this.state.sweep.lineStart = 0;
    this.#wiring = wiring;
    this.#glue = steVideo ? STE_GLUE : ST_GLUE;
  }

  /** The rate of the frame that is under way. */
  get rate(): RefreshRate {
    return this.state.sweep.rate;
  }

  /** The line of a cycle since the last change of rate. It is worked out from where the sweep was left. */
  lineAt(cycle: number): Readonly<Line> {
    if (!(cycle < this.#line.end)) this.#findLine(cycle);
    return this.#line;
  }

  /** The cycle of the next edge that was asked for with `watch`. */
  get nextEdge(): number {
    return this.#nextEdge;
  }

  /** At most `skipped` VBLs come before this cycle, and none that would set an alarm for an edge. */
  earliestVbl(skipped: number): number {
    return this.frameAlarm.due + (this.state.watchedEdge === "none" ? skipped * SHORTEST_FRAME : 0);
  }

  /** Before this cycle, no choice of rate can bring an interrupt. Call `catchUp` first. */
  get calmUntil(): number {
    const { sweep: { rate, line, lineStart }, watchedEdge } = this.state;
    if (rate === 71 || watchedEdge !== "none" || this.#hbl.due < Infinity) return -Infinity;
    return lineStart + (rasterAt(rate).lines - line) * rasterAt(60).lineCycles;
  }

  /** When a line that the sweep has yet to reach begins. */
  startOf(line: number): number {
    const { sweep } = this.state;
    return endOfLine(sweep, this.#glue) + (line - sweep.line - 1) * comingLineCycles(sweep);
  }

  /** Brings the beam to the present, and reports the lines that it has fetched on the way. */
  catchUp(now: number = this.clock.cycles): Readonly<Sweep> {
    this.#advance(now);
    return this.state.sweep;
  }

  /** Stops at the end of the line if that has just passed, from where the next whole line takes one step. */
  catchUpLines(): void {
    const { sweep } = this.state, now = this.clock.cycles, end = endOfLine(sweep, this.#glue);
    this.#advance(end <= now && now < end + rasterAt(71).right ? end : now);
  }

  reset(rate: RefreshRate): void {
    this.restart({ sweep: startOfFrame(0, rate, 0), watchedEdge: "none" });
    // Words are fetched between the CPU's turns on the bus.
    this.#beginFrame(Math.floor(this.clock.cycles / WORD_CYCLES) * WORD_CYCLES);
    this.acknowledge(LEVEL.vbl);
    this.acknowledge(LEVEL.hbl);
  }

  /** What is saved has no quiet edges: the alarm is for the very next. It comes before Timer B's, which counts them. */
  override snapshot(): ChipSnapshot<BeamState> {
    this.#passQuietEdges(this.clock.cycles - INTERRUPT_DELAY);
    const { state, alarms: [vbl, hbl] } = super.snapshot();
    return { state, alarms: [vbl, hbl, this.#nextEdge + INTERRUPT_DELAY] };
  }

  override restore(snapshot: ChipSnapshot<BeamState>): void {
    super.restore(snapshot);
    this.#forgetForecasts();
    this.#nextEdge = this.#edge.due - INTERRUPT_DELAY;
  }

  /** What the registers ask for from now on. Call `catchUp` first. */
  select(rate: RefreshRate, prefetch: number, now: number): void {
    if (this.#nextEdge <= now) this.#passQuietEdges(now);
    this.#forecast.forget();
    const { sweep } = this.state, lineCycles = comingLineCycles(sweep);
    sweep.selected = rate;
    setPrefetch(sweep, prefetch, now);
    if (comingLineCycles(sweep) !== lineCycles) {
      this.#line.end = NaN;
      this.#awaitVbl();
      if (this.#hbl.due > now && this.#hbl.due < Infinity) this.#awaitHbl();
    }
    if (this.#nextEdge > now && this.state.watchedEdge !== "none") this.#awaitEdge(now);
  }

  /** An HBL that the CPU masks simply stays pending, so lines cost nothing until the CPU takes one. */
  acknowledge(level: number): void {
    this.#wiring.interrupts.request(level, false);
    if (level === LEVEL.hbl) this.#awaitHbl();
  }

  /** Call `reportEdges` first. */
  watch(edge: DisplayEdge): void {
    if (edge === this.state.watchedEdge && this.#nextEdge === this.#edge.due - INTERRUPT_DELAY) return;
    this.state.watchedEdge = edge;
    this.#awaitEdge(this.clock.cycles);
  }

  /** For a look within an instruction, when alarms do not ring by themselves. */
  reportEdges(now: number = this.clock.cycles): void {
    if (this.#nextEdge > now) return;
    for (let edge; (edge = this.#edge.due - INTERRUPT_DELAY) <= now;) this.#passEdge(edge);
    this.#passQuietEdges(now);
  }

  /** The end of the next line that may be shown; `Infinity` once the frame has no more. */
  get nextShownLineEnd(): number {
    const { sweep } = this.state;
    if (!sweep.shown && sweep.line >= rasterAt(sweep.rate).top) return Infinity;
    return endOfLine(sweep, this.#glue) + Math.max(0, rasterAt(60).top - sweep.line) * comingLineCycles(sweep);
  }

  #advance(until: number): void {
    advance(this.state.sweep, this.#glue, until, this.#wiring.linesFetched);
  }

  #beginFrame(start: number): void {
    const { selected, prefetch } = this.state.sweep;
    this.state.sweep = startOfFrame(start, selected, prefetch);
    this.#forgetForecasts();
    this.#awaitVbl();
    this.#wiring.interrupts.request(LEVEL.vbl, true);
    this.#awaitEdge(start);
  }

  #awaitVbl(): void {
    const due = this.startOf(rasterAt(this.rate).lines) + this.#glue.vblCycle;
    if (due !== this.frameAlarm.due) this.frameAlarm.set(due);
  }

  #awaitHbl(): void {
    const { sweep } = this.state, now = this.clock.cycles, lineCycles = comingLineCycles(sweep);
    if (now < sweep.lineStart + HBL_DELAY) return this.#hbl.set(sweep.lineStart + HBL_DELAY);
    const next = endOfLine(sweep, this.#glue) + HBL_DELAY;
    // Until the VBL has come, the sweep rests at the end of the frame before.
    this.#hbl.set(next + Math.max(0, Math.floor((now - next) / lineCycles) + 1) * lineCycles);
  }

  #forgetForecasts(): void {
    this.#forecast.forget();
    this.#line.end = NaN;
  }

  #findLine(cycle: number): void {
    const { sweep } = this.state, line = this.#line, last = rasterAt(sweep.rate).lines - 1;
    const end = endOfLine(sweep, this.#glue), step = comingLineCycles(sweep);
    const ahead = Math.min(Math.max(0, Math.floor((cycle - end) / step) + 1), last - sweep.line);
    line.number = sweep.line + ahead;
    line.start = ahead === 0 ? sweep.lineStart : end + (ahead - 1) * step;
    line.end = line.number === last ? Infinity : end + ahead * step;
  }

  /** That of the alarm, with the quiet ones before it. */
  #passEdge(cycle: number): void {
    const count = cycle === this.#nextEdge ? 1 : (cycle - this.#nextEdge) / this.#forecast.step + 1;
    this.#foresee(cycle);
    this.#wiring.displayEdges(count, cycle);
    this.#setEdgeAlarm();
  }

  #passQuietEdges(now: number): void {
    const first = this.#nextEdge, { step } = this.#forecast;
    const until = Math.min(now, this.#edge.due - INTERRUPT_DELAY - 1);
    if (first > until || first === Infinity) return;
    const count = Math.floor((until - first) / step) + 1;
    this.#nextEdge = first + count * step;
    this.#wiring.displayEdges(count, this.#nextEdge - step);
  }

  #awaitEdge(after: number): void {
    this.#foresee(after);
    this.#setEdgeAlarm();
  }

  #foresee(after: number): void {
    const { sweep, watchedEdge } = this.state, forecast = this.#forecast;
    if (watchedEdge !== "none" && !forecast.pass(watchedEdge, after)) {
      this.#advance(after);
      forecast.renew(watchedEdge, after, sweep, this.#glue);
    }
    this.#nextEdge = watchedEdge === "none" ? Infinity : forecast.next;
  }

  #setEdgeAlarm(): void {
    const { last, step } = this.#forecast, first = this.#nextEdge;
    const edge = first === Infinity ? first : Math.min(last, first + this.#wiring.quietEdges() * step);
    if (edge + INTERRUPT_DELAY !== this.#edge.due) this.#edge.set(edge + INTERRUPT_DELAY);
  }
}
