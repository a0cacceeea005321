import { BANK_OFFSET } from "./address-space.ts";

/** The bytes of a bank, from `BANK_OFFSET` on. */
export const Bank = { selected: 0, quiet: 1, values: 0x10, bits: 0x20 } as const;

/** How the CPU reaches a bank. It sits on the upper half of the data bus. */
export interface BankWiring {
  /** Set in the address of a write to a register, and clear in that of a write which selects one. */
  readonly writeBit: number;
  readonly waitCycles: number;
  /** For each register, the bits that it keeps. */
  readonly bits: readonly number[];
}

/**
 * Byte registers that are selected and then written: the sound chip's, which a program that plays samples writes a
 * thousand times in a frame. They lie in storage, and the engines call the chip only for a write that does something.
 */
export class RegisterBank {
  readonly values: Uint8Array;
  readonly #bytes: Uint8Array;

  constructor(storage: ArrayBuffer, wiring: BankWiring) {
    this.#bytes = new Uint8Array(storage, BANK_OFFSET, Bank.bits + wiring.bits.length);
    this.#bytes.set(wiring.bits, Bank.bits);
    this.values = this.#bytes.subarray(Bank.values, Bank.values + wiring.bits.length);
  }

  get selected(): number {
    return this.#bytes[Bank.selected];
  }

  set selected(register: number) {
    this.#bytes[Bank.selected] = register;
  }

  /** How many of the registers, from the first, only hold what is written. */
  set quiet(count: number) {
    this.#bytes[Bank.quiet] = count;
  }
}
