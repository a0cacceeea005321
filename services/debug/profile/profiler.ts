import { ADDRESS_MASK } from "../../../kernel/bus/address-space.ts";
import type { Cpu } from "../../../kernel/cpu/cpu.ts";
import type { Follower, Tap } from "../../../kernel/cpu/tap.ts";
import type { TrapVector } from "../../../kernel/events.ts";
import { Exception, exceptionName, FRAME_BYTES } from "../../../kernel/exceptions.ts";
import type { System } from "../../os/system.ts";
import { TOPICS } from "../event-filter.ts";
import { peekLong } from "../peek.ts";
import { type Activity, type CallNode, CallTree } from "./call-tree.ts";
import { type Code, Functions, TOS } from "./functions.ts";

/** A subroutine that has not returned. */
interface Frame {
  readonly parent: CallNode;
  node: CallNode;
  code?: Code;
  /** Where its return address lies. It is over once the stack has shrunk past that, be it by RTS or by a longjmp. */
  readonly slot: number;
  /** It was jumped to, and will return in place of the frame before it. */
  readonly isTail: boolean;
}

/** A process, a trap or an interrupt. Each may have a stack of its own, so its frames are kept apart. */
interface Context {
  readonly frames: Frame[];
  readonly basepage?: number;
  readonly vector?: number;
  /** Where its exception's frame lies, and where that leads back to. */
  readonly ssp?: number;
  readonly resume?: number;
  readonly isInterrupt?: boolean;
}

/** Above every stack. */
const NO_SLOT = ADDRESS_MASK + 1;
/** Only handlers that never return, each on another stack, come to so many. */
const MOST_CONTEXTS = 256;
const INTERRUPTS: Activity = { kind: "group", name: "(interrupts)" };
const INTERRUPT_NAMES: Readonly<Record<number, string>> = { [Exception.hbl]: "HBL", [Exception.vbl]: "VBL" };
// deno-fmt-ignore
const MFP_SOURCES = [
  "printer", "carrier", "clear to send", "blitter", "Timer D", "Timer C", "keyboard and MIDI", "disk",
  "Timer B", "send error", "send", "receive error", "receive", "Timer A", "ring", "monitor",
];

function firstFrame(parent: CallNode): Frame {
  return { parent, node: parent, code: undefined, slot: NO_SLOT, isTail: false };
}

/** Charges every cycle to the stack of calls that it was spent in. The machine must be interpreted, and not yet have run. */
export class Profiler implements Follower {
  readonly #tree = new CallTree();
  readonly #cpu: Cpu;
  readonly #tap: Tap;
  readonly #functions: Functions;
  readonly #named = new Map<string, Activity>();
  #contexts: Context[] = [];
  /** Those of the last context. */
  #frames: Frame[] = [];
  /** A float from the start, since it may pass 2 to the 31. */
  #chargedUntil = NaN;

  constructor(private readonly system: System) {
    const { cpu, events, traps } = system.machine;
    this.#cpu = cpu;
    this.#chargedUntil = cpu.cycles;
    this.#tap = cpu.tap();
    this.#tap.follower = this;
    this.#functions = new Functions(system);
    this.#enter({ frames: [firstFrame(this.#tree.root)] });
    traps.watchers.push((vector, number) => this.#nameCall(vector, number));
    system.files.programs.watchers.push(() => this.#programsChanged());
    events.on("start", ({ basepage, path }) => {
      this.#programsChanged();
      const { root } = this.#tree;
      this.#enter({ basepage, frames: [firstFrame(path ? this.#child(root, "group", path) : root)] });
    });
    events.on("exit", ({ basepage }) => {
      this.#programsChanged();
      this.#leave(this.#contexts.findLastIndex((context) => context.basepage === basepage));
    });
    events.on("reset", () => {
      this.#programsChanged();
      this.#leave(1);
      this.#frames.splice(0, Infinity, firstFrame(this.#tree.root));
    });
  }

  /** The root of all that has been spent so far. */
  get calls(): CallNode {
    this.#charge(this.#cpu.cycles);
    return this.#tree.root;
  }

  /** Call it as the program that the run is about starts. A ROM's boot would outweigh all that a short one does. */
  endStartUp(): void {
    this.#charge(this.#cpu.cycles);
    this.#tree.setAside();
  }

  arrive(pc: number, isCall: boolean): void {
    this.#charge(this.#cpu.cycles);
    if (!isCall && this.#contexts.length > 1) this.#leave(this.#resumedAt(pc));
    const frames = this.#frames, sp = this.#cpu.a[7] & ADDRESS_MASK;
    while (frames[frames.length - 1].slot < (isCall ? sp + 1 : sp)) frames.pop();
    const top = frames[frames.length - 1];
    let code = top.code;
    if (isCall) {
      this.#push(top.node, code = this.#functions.at(pc, true), sp, false);
    } else if (!code || pc < code.start || pc >= code.end) {
      this.#jump(code = this.#functions.at(pc, false));
    }
    this.#tap.setSpan(code.start, code.end);
  }

  exception(vector: number, since?: number): void {
    this.#charge(since ?? this.#cpu.cycles);
    const isInterrupt = since !== undefined, { ssp } = this.#cpu;
    // A fault's handler seldom returns: it ends the program, or puts the stack back and goes on, which is a jump.
    if (!isInterrupt && vector < Exception.trap0 && vector !== Exception.lineA) return;
    const contexts = this.#contexts;
    for (let index = contexts.length - 1; index > 0 && contexts[index].basepage === undefined; index--) {
      const isOverwritten = contexts[index].vector === vector && contexts[index].ssp === ssp;
      if (isOverwritten || index >= MOST_CONTEXTS) this.#leave(index);
    }
    const stacked = peekLong(this.system.machine.bus, ssp + 2);
    const resume = (vector === Exception.lineA ? stacked + 2 : stacked) & ADDRESS_MASK;
    const parent = isInterrupt ? this.#tree.child(this.#tree.root, INTERRUPTS) : this.#frames.at(-1)!.node;
    const name = INTERRUPT_NAMES[vector] ?? MFP_SOURCES[vector - Exception.firstMfp] ?? exceptionName(vector);
    const node = this.#child(parent, "system", isInterrupt ? `${name} interrupt` : name);
    if (isInterrupt) node.calls++;
    this.#enter({ vector, ssp, resume, isInterrupt, frames: [firstFrame(node)] });
  }

  /** It comes straight after the trap's exception. */
  #nameCall(vector: TrapVector, number: number): void {
    const caller = this.#contexts.at(-2)!.frames.at(-1)!.node;
    const node = this.#child(caller, "call", `${TOPICS[vector]} ${this.system.vectors[vector].nameOf(number)}`);
    node.calls++;
    this.#frames[0] = firstFrame(node);
  }

  #programsChanged(): void {
    this.#charge(this.#cpu.cycles);
    this.#functions.refresh();
    this.#tap.endSpan();
  }

  #charge(cycle: number): void {
    this.#frames[this.#frames.length - 1].node.cycles += cycle - this.#chargedUntil;
    this.#chargedUntil = cycle;
  }

  /** The context that is over if the CPU is at `pc`, or -1. An AES that switches processes ends several at once. */
  #resumedAt(pc: number): number {
    const contexts = this.#contexts;
    for (let index = contexts.length - 1; index > 0; index--) {
      const { resume, isInterrupt, ssp, basepage } = contexts[index];
      if (resume === pc && (!isInterrupt || this.#cpu.ssp === ssp! + FRAME_BYTES)) return index;
      if (basepage !== undefined) break;
    }
    return -1;
  }

  #enter(context: Context): void {
    this.#contexts.push(context);
    this.#frames = context.frames;
  }

  /** Ends that context and those after it. */
  #leave(index: number): void {
    if (index < 1 || index >= this.#contexts.length) return;
    this.#contexts.length = index;
    this.#frames = this.#contexts[index - 1].frames;
  }

  #push(parent: CallNode, code: Code, slot: number, isTail: boolean): void {
    const node = this.#nodeFor(parent, code);
    if (code.activity !== TOS) node.calls++;
    this.#frames.push({ parent, node, code, slot, isTail });
  }

  /** To other code, with no call. */
  #jump(code: Code): void {
    const frames = this.#frames, top = frames[frames.length - 1];
    let first = frames.length - 1;
    while (frames[first].isTail && frames[first].code?.start !== code.start) first--;
    const frame = frames[first], isBack = frame.code?.start === code.start;
    if (!isBack && code.isFunction && top.node.activity.kind === "function") {
      return this.#push(top.node, code, top.slot, true);
    }
    frames.length = first + 1;
    if (!isBack) [frame.code, frame.node] = [code, this.#nodeFor(frame.parent, code)];
  }

  /** What TOS does within a call is that call. */
  #nodeFor(parent: CallNode, { activity }: Code): CallNode {
    const isWithin = activity === TOS && (parent.activity.kind === "call" || parent.activity.kind === "system");
    return isWithin ? parent : this.#tree.child(parent, activity);
  }

  #child(parent: CallNode, kind: Activity["kind"], name: string): CallNode {
    if (!this.#named.has(name)) this.#named.set(name, { kind, name });
    return this.#tree.child(parent, this.#named.get(name)!);
  }
}
