import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, PAGE_SHIFT } from "../bus/address-space.ts";
import { BusFault } from "../bus/memory.ts";
import type { Clock } from "../clock.ts";
import { Exception, StatusBit } from "../exceptions.ts";
import { ACCESS_CYCLES, waitForEClock } from "./bus-cycle.ts";
import type { Services } from "./core.ts";
import { Engine, type EngineStatistics } from "./engine.ts";
import { FailedCycle, isFault } from "./port.ts";
import type { OverwrittenWords } from "./prefetch-queue.ts";
import { Registers } from "./registers.ts";
import { BUDGET, INSTRUCTION, INTERRUPT_LEVEL, PC, SP, SYSTEM_BYTE } from "./state.ts";
import { Tap } from "./tap.ts";
import { type Tuning, USUAL_TUNING } from "./tuning.ts";

export interface CpuOptions {
  readonly engine?: "jit" | "interpreter";
  readonly tuning?: Partial<Tuning>;
}

export interface CpuSnapshot {
  readonly d: number[];
  readonly a: number[];
  readonly usp: number;
  readonly ssp: number;
  readonly pc: number;
  readonly sr: number;
  readonly cycles: number;
  readonly interruptLevel: number;
  readonly nmiPending: boolean;
  readonly tracePending: boolean;
  readonly stopped: boolean;
  readonly halted: boolean;
  /** Left out where the prefetch queue equals memory. */
  readonly overwritten?: OverwrittenWords;
}

/** Follows the CPU one instruction at a time. It takes no guest time, and much of the host's. */
export interface Inspector {
  /** False ends the slice with the instruction still to run. */
  beforeInstruction(): boolean;
  beforeInterrupt(): void;
}

/** The idle cycles of exception processing. */
const Idle = { beforeException: 4, beforeInterrupt: 6, afterAcknowledge: 4, beforeFault: 8, inHandler: 2 } as const;
const NMI_LEVEL = 7;
/** The budget is a 32-bit slot, so a longer slice is run in parts. */
const MAX_BUDGET = 1 << 30;

// The first word of a bus or address error's frame. Its other bits are left over from the opcode.
const ACCESS_BITS = 0x1f;
const ACCESS_READ = 0x10;
const ACCESS_SUPERVISOR = 4;
const ACCESS_PROGRAM = 2;
const ACCESS_DATA = 1;

/** A 68000: time, exceptions and interrupts. An engine runs the instructions in between. */
export class Cpu extends Registers implements Clock {
  /** After a double fault, until `reset`. */
  halted = false;
  /** Gives the vector of the interrupt that is being taken. The autovectors follow the spurious one. */
  acknowledge: (level: number) => number = (level) => Exception.spuriousInterrupt + level;
  /**
   * Sees an illegal opcode before its exception, with the PC just past it. If it returns true there is no exception, no
   * trace and no time spent, and it may have changed anything. A `BusFault` that it throws is the guest's bus error.
   */
  onIllegal: (opcode: number, pc: number) => boolean = () => false;
  /** An illegal opcode at which most interrupts arrive. It is offered to `onIllegal` with no trip through the engine. */
  gateOpcode = -1;
  /** Sees each exception but interrupts, once its frame is stacked. `pc` is where the instruction at fault starts. */
  onException?: (vector: number, pc: number, faultAddress?: number) => void;
  /** Called once an exception has been taken from user mode, and before `onIllegal` in that mode. */
  onLeavingUserCode: () => void = () => {};
  onHalt: () => void = () => {};
  onResetInstruction: () => void = () => {};
  onPause: () => void = () => {};

  readonly #tuning: Tuning;
  readonly #hasJit: boolean;
  /** Made when it is first needed, by when the chips are on the bus. */
  #madeEngine?: Engine;
  /**
   * The cycle at which the budget reaches zero. Both times start as floats: V8 would otherwise take them for small
   * integers, and throw away its code for the whole machine when they pass 2 to the 31.
   */
  #budgetEnd = NaN;
  #deadline = Infinity;
  #pause = Infinity;
  /** The end of the last instruction that left user mode by an exception. */
  #leftUserModeAt = NaN;
  /** While an instruction runs from the prefetch queue. */
  #queuedOpcode?: number;
  #nmiPending = false;
  #tracePending = false;
  #stopped = false;
  #sleeping = false;
  #inspector?: Inspector;
  #tap?: Tap;

  constructor(bus: AddressSpace, { engine = "jit", tuning }: CpuOptions = {}) {
    super(bus);
    this.cycles = 0;
    this.#tuning = { ...USUAL_TUNING, ...tuning };
    this.#hasJit = engine === "jit";
  }

  get statistics(): EngineStatistics {
    return this.#engine.statistics;
  }

  get cycles(): number {
    return this.#budgetEnd - this.state[BUDGET];
  }

  set cycles(cycle: number) {
    const intoSlot = cycle & this.space.cycleGrain - 1;
    this.#budgetEnd = cycle - intoSlot;
    this.state[BUDGET] = -intoSlot;
  }

  /** Whether the last instruction began or ended in user mode. */
  get ranUserCode(): boolean {
    return !this.supervisor || this.#leftUserModeAt === this.cycles;
  }

  get isInspected(): boolean {
    return this.#inspector !== undefined;
  }

  /** Whether an interrupt of this level would be the next to be taken. */
  isOpenTo(level: number): boolean {
    return (this.state[SYSTEM_BYTE] & StatusBit.interruptMask) >> 8 < level && !this.#interruptWaits() && !this.halted;
  }

  spend(cycles: number): void {
    if (this.state[BUDGET] - cycles > -MAX_BUDGET) this.state[BUDGET] -= cycles;
    else this.cycles += cycles;
  }

  stopAt(cycle: number): void {
    if (cycle >= this.#deadline) return;
    this.#deadline = cycle;
    this.#leaveEngine();
  }

  /** Calls `onPause` once, before the first instruction from `cycle` on. Unlike the end of a slice, it wakes no one. */
  pauseAt(cycle: number): void {
    this.#pause = cycle;
    this.#leaveEngine();
  }

  /** From a hook: once it returns, time skips to the end of the slice, unless an interrupt is waiting. */
  sleep(): void {
    this.#sleeping = true;
    this.#leaveEngine();
  }

  /** Takes effect from the next instruction. */
  inspect(inspector: Inspector | undefined): void {
    this.#inspector = inspector;
    this.#leaveEngine();
  }

  /** For the interpreter only. Ask for it, and set it up, before the first instruction. */
  tap(): Tap {
    if (!this.#tap) this.#engine.attach(this.#tap = new Tap(this.space));
    return this.#tap;
  }

  /** Returns at the first instruction boundary at or after the deadline. A stopped or halted CPU skips to it. */
  run(untilCycle: number): void {
    this.#deadline = untilCycle;
    for (let now; (now = this.cycles) < this.#deadline;) {
      try {
        this.#advance(now >= this.#pause);
      } catch (error) {
        this.#fault(error);
      }
    }
    this.#sleeping = false;
    // An exception that the host raises between slices belongs to the next instruction.
    if (!this.#tracePending) this.state[INSTRUCTION] = this.state[PC];
  }

  reset(): void {
    this.halted =
      this.#stopped =
      this.#tracePending =
      this.#nmiPending =
        false;
    this.sr = StatusBit.supervisor | StatusBit.interruptMask;
    this.ssp = this.port.peek(0, 4);
    this.pc = this.port.peek(4, 4);
  }

  setInterruptLevel(level: number): void {
    // Level 7 cannot be masked, so it is taken once, as it rises.
    this.#nmiPending = level === NMI_LEVEL && (this.#nmiPending || this.state[INTERRUPT_LEVEL] < NMI_LEVEL);
    this.state[INTERRUPT_LEVEL] = level;
    this.statusChanged();
  }

  /** Takes a group 1 or 2 exception, stacking the current PC. */
  raise(vector: number): void {
    try {
      this.#exception(vector, Idle.beforeException);
    } catch (error) {
      this.#fault(error);
    }
  }

  snapshot(): CpuSnapshot {
    const { usp, ssp, pc, sr, cycles, halted } = this;
    return {
      ...{ d: [...this.d], a: [...this.a], usp, ssp, pc, sr, cycles, halted },
      interruptLevel: this.state[INTERRUPT_LEVEL],
      nmiPending: this.#nmiPending,
      tracePending: this.#tracePending,
      stopped: this.#stopped,
      ...this.queue.differsFromMemory && { overwritten: this.queue.overwritten },
    };
  }

  restore(snapshot: CpuSnapshot): void {
    const { usp, ssp, pc, sr, cycles, halted } = snapshot;
    Object.assign(this, { sr, usp, ssp, pc, cycles, halted });
    this.d.set(snapshot.d);
    this.a.set(snapshot.a);
    this.state[INTERRUPT_LEVEL] = snapshot.interruptLevel;
    this.#nmiPending = snapshot.nmiPending;
    this.#tracePending = snapshot.tracePending;
    this.#stopped = snapshot.stopped;
    this.queue.overwritten = snapshot.overwritten ?? [];
    if (halted) this.onHalt();
  }

  protected statusChanged(): void {
    if (this.state[SYSTEM_BYTE] & StatusBit.trace || this.#interruptWaits()) this.#leaveEngine();
  }

  get #engine(): Engine {
    return this.#madeEngine ??= this.#makeEngine();
  }

  #makeEngine(): Engine {
    const { port, queue } = this, leave = (): void => this.#leaveEngine();
    const surroundings = { clock: this, port, queue, services: this.#services(), leave };
    return new Engine(this.space, surroundings, this.#tuning, this.#hasJit);
  }

  /** Empties the budget without moving the clock, so that the engine returns after this instruction. */
  #leaveEngine(): void {
    if (this.state[BUDGET] <= 0) return;
    const grain = this.space.cycleGrain, slots = this.state[BUDGET] + grain - 1 & -grain;
    this.#budgetEnd -= slots;
    this.state[BUDGET] -= slots;
  }

  #interruptWaits(): boolean {
    return this.state[INTERRUPT_LEVEL] > (this.state[SYSTEM_BYTE] & StatusBit.interruptMask) >> 8 || this.#nmiPending;
  }

  #advance(isPauseDue: boolean): void {
    this.#tap?.check(this.state[PC]);
    if (this.halted) this.#skipToDeadline();
    else if (this.#tracePending) this.#trace();
    else if (this.#interruptWaits()) this.#interrupt();
    else if (this.#stopped || this.#sleeping) this.#skipToDeadline();
    else if (isPauseDue) this.#takePause();
    else if (this.#inspector?.beforeInstruction() === false) this.stopAt(this.cycles);
    else this.#execute();
  }

  #takePause(): void {
    this.#pause = Infinity;
    this.onPause();
  }

  #execute(): void {
    const state = this.state, isQueued = this.queue.differsFromMemory;
    this.#tracePending = (state[SYSTEM_BYTE] & StatusBit.trace) !== 0;
    state[INSTRUCTION] = state[PC];
    if (!isQueued && this.#isAtGate()) {
      state[PC] += 2;
      return this.#refuse(Exception.illegalInstruction);
    }
    this.#grantBudget(this.#tracePending || isQueued || this.#inspector ? 0 : Math.min(this.#deadline, this.#pause));
    if (!isQueued) return this.#engine.run();
    this.#engine.runQueued(this.#queuedOpcode = this.queue.word(state[PC], 0));
    this.#queuedOpcode = undefined;
  }

  /** Up to the last bus slot that starts by `deadline`, and enough for one instruction. */
  #grantBudget(deadline: number): void {
    const grain = this.space.cycleGrain, budget = this.state[BUDGET], intoSlot = -budget & grain - 1;
    const slot = this.#budgetEnd - (budget + intoSlot), room = deadline - slot;
    const span = room < grain ? grain : room < MAX_BUDGET ? room & -grain : MAX_BUDGET;
    this.#budgetEnd = slot + span;
    this.state[BUDGET] = span - intoSlot;
  }

  #isAtGate(): boolean {
    const pc = this.state[PC] & ADDRESS_MASK;
    const isReadable = (this.space.rights[pc >> PAGE_SHIFT] & DIRECT_READ) !== 0 && (pc & 1) === 0;
    return isReadable && this.#opcode() === this.gateOpcode;
  }

  /** With no deadline there is nothing to wait for, and the slice ends at once. */
  #skipToDeadline(): void {
    if (this.#deadline === Infinity) this.#deadline = this.cycles;
    else this.cycles = Math.ceil(this.#deadline);
  }

  #services(): Services {
    return {
      trap: (vector) => this.#exception(vector, 0),
      trapOnOverflow: () => {
        const sr = this.#enterSupervisor();
        this.port.prefetch(this.state[PC] + 2);
        this.#exception(Exception.trapv, 0, sr);
      },
      refuse: (vector) => this.#refuse(vector),
      setStatus: (sr) => {
        this.sr = sr;
        this.#jump(this.state[PC], 0);
      },
      stop: (sr) => {
        this.sr = sr;
        this.queue.empty();
        this.#stopped = true;
        this.#leaveEngine();
      },
      returnFromException: () => {
        const { port, state } = this, sr = port.read(state[SP], 2), pc = port.read(state[SP] + 2, 4);
        state[SP] += 6;
        this.#tap?.endSpan();
        this.sr = sr;
        this.#jump(pc, 0);
      },
      resetDevices: () => this.onResetInstruction(),
    };
  }

  #refuse(vector: number): void {
    const start = this.state[INSTRUCTION];
    if (this.#tracePending || this.#inspector) this.#leaveEngine();
    this.#tracePending = false;
    this.#tap?.endSpan();
    if (!this.supervisor) this.onLeavingUserCode();
    if (vector === Exception.illegalInstruction && this.onIllegal(this.#opcode(), start >>> 0)) return;
    this.pc = start;
    this.#exception(vector, Idle.beforeException);
  }

  #opcode(): number {
    return this.#queuedOpcode ?? this.space.view.getInt16(this.state[INSTRUCTION] & ADDRESS_MASK) & 0xffff;
  }

  #trace(): void {
    this.#tracePending = false;
    this.#exception(Exception.trace, Idle.beforeException);
  }

  #interrupt(): void {
    const level = this.state[INTERRUPT_LEVEL], since = this.#tap && this.cycles;
    this.#inspector?.beforeInterrupt();
    this.#nmiPending = this.#sleeping = false;
    this.state[INSTRUCTION] = this.state[PC];
    // STOP looks for an interrupt once in each bus slot.
    if (this.#stopped) this.state[BUDGET] &= -this.space.cycleGrain;
    const sr = this.#enterSupervisor();
    this.#beginFrame(Idle.beforeInterrupt);
    this.state[SYSTEM_BYTE] = StatusBit.supervisor | level << 8;
    const vector = this.acknowledge(level);
    if (vector === Exception.spuriousInterrupt + level) this.spend(waitForEClock(this.cycles));
    this.state[BUDGET] -= ACCESS_CYCLES + Idle.afterAcknowledge;
    this.#finishFrame(sr);
    this.#enterHandler(vector);
    this.#tap?.exception(vector, since);
  }

  #exception(vector: number, idle: number, sr: number = this.#enterSupervisor()): void {
    this.#beginFrame(idle);
    this.#finishFrame(sr);
    this.#enterHandler(vector);
    this.#tap?.exception(vector);
    this.#report(sr, vector, this.state[INSTRUCTION]);
  }

  #report(oldSr: number, vector: number, pc: number, faultAddress?: number): void {
    this.onException?.(vector, pc >>> 0, faultAddress);
    if (oldSr & StatusBit.supervisor) return;
    this.#leftUserModeAt = this.cycles;
    this.onLeavingUserCode();
  }

  /** Gives the SR as it was. */
  #enterSupervisor(): number {
    const sr = this.sr;
    this.#stopped = false;
    this.setSystemByte(sr & StatusBit.interruptMask | StatusBit.supervisor);
    return sr;
  }

  /** The chip stacks the PC's low word first, then the SR and the PC's high word. */
  #beginFrame(idle: number): void {
    this.state[BUDGET] -= idle;
    this.state[SP] -= 6;
    this.#stack(4, this.state[PC]);
  }

  #finishFrame(sr: number): void {
    this.port.write(this.state[SP], 4, sr << 16 | this.state[PC] >>> 16);
  }

  #stack(offset: number, word: number): void {
    this.port.write(this.state[SP] + offset, 2, word);
  }

  #enterHandler(vector: number): void {
    this.#jump(this.port.read(vector * 4, 4), Idle.inHandler);
  }

  #jump(target: number, idle: number): void {
    this.port.fillQueue(target, idle);
    this.pc = target;
  }

  /** Takes a bus or address error. A second one on the way halts the CPU. */
  #fault(error: unknown): void {
    const start = this.state[INSTRUCTION], failed = failedCycle(error, start);
    const { fault, address, program, stackedPc = start + 2, opcode = this.#opcode() } = failed;
    const vector = fault instanceof BusFault ? Exception.busError : Exception.addressError;
    const access = (fault.writing ? 0 : ACCESS_READ) | (this.supervisor ? ACCESS_SUPERVISOR : 0) |
      (program ? ACCESS_PROGRAM : ACCESS_DATA);
    this.#tracePending = false;
    this.#queuedOpcode = undefined;
    this.pc = stackedPc;
    const sr = this.#enterSupervisor();
    try {
      this.#beginFrame(Idle.beforeFault);
      this.#finishFrame(sr);
      this.state[SP] -= 8;
      this.#stack(6, opcode);
      this.#stack(4, address);
      this.#stack(0, opcode & ~ACCESS_BITS | access);
      this.#stack(2, address >> 16);
      this.#enterHandler(vector);
    } catch (second) {
      if (!(second instanceof FailedCycle)) throw second;
      this.pc = start;
      this.halted = true;
      this.onLeavingUserCode();
      this.onHalt();
      return this.#leaveEngine();
    }
    this.#tap?.exception(vector);
    this.#report(sr, vector, start, fault.address >>> 0);
  }
}

/** A fault that the host met, in a hook or in reading the opcode at `pc`, has no bus cycle of its own. */
function failedCycle(error: unknown, pc: number): FailedCycle {
  if (error instanceof FailedCycle) return error;
  if (!isFault(error)) throw error;
  return new FailedCycle(error, error.address, !error.writing && ((error.address ^ pc) & ADDRESS_MASK) === 0);
}
