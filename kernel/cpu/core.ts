import type { Flag } from "./state.ts";
import type { Size, Term, Value } from "./value.ts";

/** What instructions ask of the `Cpu` itself. Each is called last, with the PC past the instruction. */
export interface Services {
  /** An exception that completes its instruction. */
  trap(vector: number): void;
  /** An exception in place of its instruction. */
  refuse(vector: number): void;
  setStatus(sr: number): void;
  stop(sr: number): void;
  returnFromException(): void;
  resetDevices(): void;
}

export const SERVICES: readonly (keyof Services)[] = [
  "trap",
  "refuse",
  "setStatus",
  "stop",
  "returnFromException",
  "resetDevices",
];

/** New condition codes, in the forms that `FLAG_SLOTS` describes. `less` may give N ≠ V more directly. */
export type Flags = { readonly [flag in Flag]?: Term } & { readonly less?: Value };

/**
 * The processor as an instruction's semantics see it. Nothing is executed here: a core writes WebAssembly, the
 * interpreter's for any opcode of a form and the JIT's for one instruction, which is how one description serves both.
 */
export interface Core {
  readonly opcode: Value;
  /** The address after the words fetched so far. */
  readonly pc: Value;
  /** N ≠ V, where the instruction that set them is known and gave it. */
  readonly less?: Value;
  /** The next extension word, sign-extended. */
  fetch(): Value;
  register(slot: Term): Value;
  setRegister(slot: Term, value: Term): void;
  flag(flag: Flag): Value;
  setFlags(flags: Flags): void;
  /** Sign-extended. */
  read(size: Size, address: Value): Value;
  write(size: Size, address: Value, value: Value): void;
  /** Adds to the instruction's time. */
  spend(cycles: Term): void;
  /** Makes the accesses that follow happen later within the instruction's time. */
  delay(cycles: number): void;
  /** Runs `body` for each set bit of a word, lowest first, with the count of those before it. */
  eachBit(word: Value, body: (bit: Value, ordinal: Value) => void): void;
  /** If the condition is not zero, `body` is the rest of the instruction. */
  when(condition: Value, body: () => void): void;
  /** Takes the address error that a jump to `target` would. */
  requireEven(target: Value): void;
  /** Ends the instruction. An odd target is an address error. */
  jump(target: Value): void;
  /** Ends the instruction. */
  serve(service: keyof Services, argument?: Term): void;
}
