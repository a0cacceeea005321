import { ADDRESS_MASK } from "../../bus/address-space.ts";
import type { Flags } from "../core.ts";
import { decode, describe } from "../decoder.ts";
import type { Form } from "../instruction.ts";
import type { Mode } from "../modes.ts";
import { wordsInUse } from "../prefetch-queue.ts";
import { type Access, type Backend, type BusRules, eachKnownBit, type Ending } from "../sequencer.ts";
import { type Flag, FLAG_BITS, FLAGS, SYSTEM_BYTE } from "../state.ts";
import { type Term, Value } from "../value.ts";

/** The part of a back end that knows where its instruction lies, and so has all its words as constants. */
export class CodeReader {
  readonly start: Value;
  readonly opcode: Value;
  readonly eachBit = eachKnownBit;
  readonly #view: DataView;

  constructor(view: DataView, address: number) {
    this.#view = view;
    this.start = Value.of(address);
    this.opcode = Value.of(view.getUint16(address));
  }

  wordAt(offset: number): Value {
    return Value.of(this.#view.getInt16(this.start.number + offset & ADDRESS_MASK));
  }

  /** Compiled code never runs while the queue differs from memory. */
  emptyQueue(): void {}
}

/** A jump whose target is known only when it runs. */
export const COMPUTED = -1;

const UNKNOWN = Value.variable(0);
const REGISTERS = Array.from({ length: SYSTEM_BYTE + 1 }, (_, slot) => Value.variable(slot + 1));
const ANY_BUS: BusRules = { cycleGrain: 1 };

/** What an instruction does with the CPU's state. */
interface Effects {
  /** A bit for each state slot, as are the next three. */
  readonly reads: number;
  readonly flagsSet: number;
  /** The registers that it sets, and those of them whose new part owes nothing to their old value. */
  readonly sets: number;
  readonly loads: number;
  readonly writesMemory: boolean;
  /** If so, it has one way through, on which compiled code cannot be left. */
  readonly usesOnlyRegisters: boolean;
  /** How many of the words that follow it are prefetched before it writes to memory. */
  readonly queued: number;
}

/** What is known of an instruction before it is compiled. */
export interface Survey extends Effects {
  readonly address: number;
  readonly end: number;
  /** The end of the words that compiled code takes to be as they were: its own, and those that it may not overwrite. */
  readonly reach: number;
  readonly form: Form;
  /** One for each way through the instruction. None if it always needs the `Cpu`. */
  readonly targets: readonly number[];
  /** Whether it is written as the interpreter would run it. */
  readonly inPlace: boolean;
  /** Whether its reads, and its writes, are expected to go to the `Latches`. */
  readonly readsLatch?: boolean;
  readonly writesLatch?: boolean;
  /** The addresses of its words that the program keeps changing, which are read as it runs. */
  readonly patched: readonly number[];
}

/** Their extension words name registers. */
const NAMING_MODES: readonly Mode[] = ["d(An,Xi)", "d(PC,Xi)", "list"];

const NONE: readonly number[] = [];

/** For the opcodes that always go on with the next instruction. Most are met many times. */
const plainEffects = new Map<number, Effects>();

export function surveyAt(view: DataView, address: number): Survey {
  const opcode = view.getUint16(address), form = decode(opcode), end = address + form.length;
  let effects = plainEffects.get(opcode), targets = [end];
  if (!effects) {
    ({ targets, effects } = new Surveyor(view, address));
    const isPlain = !form.isJump && targets.length === 1 && !form.modes.some((mode) => NAMING_MODES.includes(mode));
    if (isPlain) plainEffects.set(opcode, effects);
  }
  const { reads, flagsSet, sets, loads, writesMemory, usesOnlyRegisters, queued } = effects;
  const reach = end + 2 * wordsInUse(queued, view.getUint16(end)), inPlace = targets.length === 0;
  // Spelled out, as spreading is slow.
  return {
    address,
    end,
    reach,
    form,
    targets,
    inPlace,
    patched: NONE,
    reads,
    flagsSet,
    sets,
    loads,
    writesMemory,
    usesOnlyRegisters,
    queued,
  };
}

/** Such an instruction guards the prefetch queue itself, and lets the host see all of the CPU's state. */
export function inPlace(survey: Survey, patched: readonly number[]): Survey {
  return { ...survey, reach: survey.end, inPlace: true, patched, usesOnlyRegisters: false };
}

export function isCall({ form }: Survey): boolean {
  return form.mnemonic === "jsr" || form.mnemonic === "bsr";
}

export function isReturn({ form }: Survey): boolean {
  return form.mnemonic === "rts";
}

/** Beyond a few steps it takes the answer to be yes, as an expression may share its parts many times over. */
function dependsOn(value: Value, variable: Value, depth: number = 4): boolean {
  return value === variable || value.inputs.some((input) => depth === 0 || dependsOn(input, variable, depth - 1));
}

/** A back end that only notes where an instruction can lead, and its effects. */
class Surveyor extends CodeReader implements Backend {
  readonly budget = UNKNOWN;
  readonly targets: number[] = [];
  readonly effects = {
    reads: 0,
    flagsSet: 0,
    sets: 0,
    loads: 0,
    writesMemory: false,
    usesOnlyRegisters: true,
    queued: 0,
  };

  constructor(view: DataView, address: number) {
    super(view, address);
    describe(decode(this.opcode.number), this, ANY_BUS);
  }

  register(slot: Term): Value {
    this.effects.reads |= 1 << Value.of(slot).number;
    return REGISTERS[Value.of(slot).number];
  }

  flag(flag: Flag): Value {
    this.effects.reads |= FLAG_BITS[flag];
    return UNKNOWN;
  }

  setFlags(flags: Flags): void {
    for (const flag of FLAGS) if (flags[flag] !== undefined) this.effects.flagsSet |= FLAG_BITS[flag];
  }

  read(): Value {
    this.effects.usesOnlyRegisters = false;
    return UNKNOWN;
  }

  write({ queued }: Access): void {
    this.effects.usesOnlyRegisters = false;
    this.effects.writesMemory = true;
    this.effects.queued = Math.max(this.effects.queued, queued);
  }

  checkTarget({ address }: Access): void {
    if (address.constant === undefined) this.effects.usesOnlyRegisters = false;
  }

  setRegister(term: Term, value: Term): void {
    const slot = Value.of(term).number, whole = Value.of(value);
    const part = whole.kind === "insert8" || whole.kind === "insert16" ? whole.inputs[1] : whole;
    this.effects.sets |= 1 << slot;
    if (!dependsOn(part, REGISTERS[slot])) this.effects.loads |= 1 << slot;
  }

  report(): void {}

  when(_condition: Value, body: () => void): void {
    this.effects.usesOnlyRegisters = false;
    body();
  }

  goOn({ pc }: Ending): void {
    this.targets.push(pc.constant ?? COMPUTED);
  }

  serve(): void {
    this.effects.usesOnlyRegisters = false;
  }
}
