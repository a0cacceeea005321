import { ADDRESS_MASK, type AddressSpace, IO_START } from "../bus/address-space.ts";
import type { Clock } from "../clock.ts";
import { LENGTH_SHIFT, QUEUE_BYTES, QUEUED_SHIFT, Signal } from "./bus-cycle.ts";
import { SERVICES, type Services } from "./core.ts";
import { decode } from "./decoder.ts";
import { runDirectly } from "./interpreter/direct.ts";
import { writeDispatcher } from "./interpreter/dispatch.ts";
import { Handlers } from "./interpreter/handlers.ts";
import { Jit } from "./jit/jit.ts";
import { Polls } from "./polls.ts";
import { FailedCycle, type Port } from "./port.ts";
import type { PrefetchQueue } from "./prefetch-queue.ts";
import { BUDGET, INSTRUCTION, INTERPRETED, LAST_CHIP, PC, stateOf } from "./state.ts";
import type { Tap } from "./tap.ts";
import type { Tuning } from "./tuning.ts";
import { writeChipAccess } from "./wasm/chip-access.ts";
import type { Host } from "./wasm/code.ts";
import { type Linked, Linker, Place } from "./wasm/linker.ts";

export interface EngineStatistics {
  /** Instructions, modulo 2 to the 32. */
  readonly interpreted: number;
  readonly regionsCompiled: number;
  /** Of loops that only waited. */
  readonly cyclesSkipped: number;
}

/** The rest of the CPU. */
export interface Surroundings {
  readonly clock: Pick<Clock, "cycles">;
  readonly port: Port;
  readonly queue: PrefetchQueue;
  readonly services: Services;
  /** Makes the engine return after this instruction. */
  leave(): void;
}

/** Runs instructions: the interpreter's handlers, and the JIT's regions. */
export class Engine {
  readonly #space: AddressSpace;
  readonly #state: Int32Array;
  readonly #surroundings: Surroundings;
  readonly #handlers: Handlers;
  readonly #jit?: Jit;
  readonly #polls: Polls;
  readonly #start: Linked;
  readonly #step: Linked;
  #tap?: Tap;

  constructor(space: AddressSpace, surroundings: Surroundings, tuning: Tuning, hasJit: boolean) {
    const threshold = hasJit ? tuning.threshold : undefined;
    this.#space = space;
    space.handOver();
    this.#surroundings = surroundings;
    this.#state = stateOf(space);
    this.#polls = new Polls(space, surroundings.clock);
    const linker = new Linker(space.storage, this.#host());
    if (!space.onCycle) linker.interpose("access", writeChipAccess(space));
    this.#handlers = new Handlers(space, linker, tuning.directRuns, threshold);
    if (hasJit) this.#jit = new Jit(space, linker, tuning, surroundings);
    const dispatcher = (place: number, hotAt?: number): Linked =>
      linker.link(place, "dispatcher", writeDispatcher(place, hotAt));
    dispatcher(Place.goodStart, threshold);
    dispatcher(Place.patched, threshold);
    this.#start = dispatcher(Place.anyStart, threshold);
    this.#step = dispatcher(Place.step);
  }

  get statistics(): EngineStatistics {
    const regionsCompiled = this.#jit?.regionsCompiled ?? 0, cyclesSkipped = this.#polls.skipped;
    return { interpreted: this.#state[INTERPRETED] >>> 0, regionsCompiled, cyclesSkipped };
  }

  attach(tap: Tap): void {
    this.#handlers.writeWith(this.#tap = tap);
  }

  /** Runs until the budget in the CPU's state is used up. Faults are thrown. */
  run(): void {
    const state = this.#state;
    this.#begin();
    this.#jit?.noteBudget(state[BUDGET]);
    let budget = this.#start(state[PC], state[BUDGET], 0);
    // A region returns early where it cannot run an instruction itself.
    while (budget > 0) {
      // To make room in the journal is no fault of the region's.
      if (this.#space.latches?.isFull) this.#publish(budget);
      else this.#jit?.noteExit(state[PC]);
      budget = this.#step(state[PC], budget, 0);
    }
    this.#publish(budget);
    this.#handlers.review();
  }

  /** Runs the one instruction that the budget allows, as the prefetch queue has it. */
  runQueued(opcode: number): void {
    const state = this.#state, form = decode(opcode);
    this.#begin();
    this.#surroundings.queue.advance(state[PC], form.length);
    this.#publish(this.#handlers.forQueued(form)(state[PC], state[BUDGET], opcode));
  }

  /** What was noted under the last budget no longer holds. */
  #begin(): void {
    this.#polls.interrupt();
    this.#state[LAST_CHIP.spare] = 0;
    this.#space.latches?.refuseSwitches();
  }

  /** Brings the clock and the chips up to date, before anything outside the engine can look. */
  #publish(budget: number): void {
    const { latches } = this.#space;
    this.#state[BUDGET] = budget;
    latches?.refuseSwitches();
    if (latches?.hasNews) latches.tell(this.#surroundings.clock.cycles + budget);
  }

  #access(details: number, address: number, value: number, stackedPc: number): number {
    const { port, queue, leave } = this.#surroundings;
    const pc = this.#state[INSTRUCTION], next = pc + (details >> LENGTH_SHIFT), queued = details >> QUEUED_SHIFT & 3;
    const size = details & Signal.byte ? 1 : details & Signal.long ? 4 : 2;
    const at = address & ADDRESS_MASK;
    // A latch comes this way whenever the journal is full.
    if (at >= IO_START && (size === 1 || !this.#space.latches?.holds(at))) {
      this.#jit?.profile.noteChip(pc & ADDRESS_MASK);
    }
    if (details & Signal.write) {
      queue.protect(next, queued, address, size);
      if (queue.differsFromMemory) leave();
    }
    if (details & Signal.polled) this.#polls.noteRead(address, size);
    try {
      return port.access(details, address, value);
    } catch (error) {
      if (!(error instanceof FailedCycle)) throw error;
      error.stackedPc = stackedPc;
      // The next opcode takes over as an instruction's last bus cycle starts.
      if (2 * queued === QUEUE_BYTES && !(details & Signal.long)) error.opcode = queue.word(next, 0);
      throw error;
    }
  }

  #host(): Host {
    const { clock, port, services } = this.#surroundings, { devices, latches } = this.#space;
    const state = this.#state, byNumber = SERVICES.map((name) => services[name]);
    const publish = (pc: number, budget: number): void => {
      state[INSTRUCTION] = state[PC] = pc;
      this.#publish(budget);
    };
    const host: Host = {
      access: (pc, budget, details, address, value, stackedPc) => {
        publish(pc, budget);
        return this.#access(details, address, value, stackedPc);
      },
      chip: (device, details, address, value) => {
        const chip = devices[device]!;
        this.#publish(state[BUDGET]);
        if (!(details & Signal.write)) {
          return details & Signal.byte ? chip.read8(address) << 24 >> 24 : chip.read16!(address) << 16 >> 16;
        }
        if (details & Signal.byte) chip.write8(address, value & 0xff);
        else chip.write16!(address, value & 0xffff);
        return value;
      },
      opcodeAt: (pc, budget) => {
        publish(pc, budget);
        return port.peek(pc, 2);
      },
      report: (budget, signals, address, data) => {
        state[BUDGET] = budget;
        port.report(signals, address, data);
      },
      serve: (pc, budget, service, argument) => {
        state[INSTRUCTION] = pc;
        this.#publish(budget);
        byNumber[service](argument);
        latches?.refuseSwitches();
        // V8 takes a slow way to make a number of `undefined`.
        return 0;
      },
      learn: (pc, budget, opcode) => {
        state[PC] = pc;
        state[BUDGET] = budget;
        const place = this.#handlers.learn(opcode);
        if (place === undefined) runDirectly(this.#space, state, host, opcode);
        return place ?? Place.anyStart;
      },
      hot: (pc, goodStart) => this.#jit!.consider(pc, goodStart !== 0, clock.cycles),
      arrive: (pc, budget) => {
        publish(pc, budget);
        this.#tap!.arrive(pc);
      },
      noteJump: (from, to) => this.#jit!.profile.noteJump(from, to),
      skip: (cycles, budget, slot, size, before) => {
        state[BUDGET] = budget;
        return this.#polls.skip(cycles, budget, size === 0 ? undefined : { slot, size, before });
      },
    };
    return host;
  }
}
