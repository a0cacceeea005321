import type { Core } from "./core.ts";
import { extensionWords, isMemory, type Mode } from "./modes.ts";
import { A0, OTHER_SP, SP } from "./state.ts";
import { type Size, Value } from "./value.ts";

export const INDEX_IS_LONG = 0x800;

/** One operand of the instruction in hand. Making it fetches its extension words; its address is worked out once. */
export class Operand {
  readonly #core: Core;
  /** The three opcode bits that hold its register or its quick value. */
  readonly #field: Value;
  /** Where its extension words start, which is the base of the PC-relative modes. */
  readonly #base: Value;
  readonly #extension: Value;
  #address?: Value;

  constructor(core: Core, readonly mode: Mode, readonly size: Size, fieldShift: number) {
    this.#core = core;
    this.#field = core.opcode.shr(fieldShift).and(7);
    this.#base = core.pc;
    const words = extensionWords(mode, size);
    const first = words > 0 ? core.fetch() : Value.of(0);
    this.#extension = words === 2 ? first.shl(16).or(core.fetch().unsigned(2)) : first;
  }

  /** The state slot of its register. */
  get slot(): Value {
    if (this.mode === "USP") return Value.of(OTHER_SP);
    return this.mode === "Dn" ? this.#field : this.#field.add(A0);
  }

  /** The first use steps the register of `(An)+` and `-(An)`. */
  get address(): Value {
    return this.#address ??= this.#locate();
  }

  /** Sign-extended. */
  read(size: Size = this.size): Value {
    if (isMemory(this.mode)) return this.#core.read(size, this.address);
    switch (this.mode) {
      case "Dn":
      case "An":
      case "USP":
        return this.#core.register(this.slot).signed(size);
      case "#1-8":
        return this.#field.sub(1).and(7).add(1);
      case "#byte":
        return this.#core.opcode.signed(1);
      case "#vector":
        return this.#core.opcode.and(15);
      default:
        return size === 1 ? this.#extension.signed(1) : this.#extension;
    }
  }

  /** An address register takes all 32 bits, whatever the size. */
  write(value: Value, size: Size = this.size): void {
    const core = this.#core;
    if (isMemory(this.mode)) {
      // The next opcode is prefetched between the read and the write of one operand.
      if (this.#address) core.delay(4);
      core.write(size, this.address, value);
    } else if (this.mode === "Dn" && size < 4) {
      core.setRegister(this.slot, core.register(this.slot).insert(size, value));
    } else core.setRegister(this.slot, value);
  }

  /** CLR, Scc and MOVE from SR read memory before they write it, which a chip's register can notice. */
  overwrite(value: Value): void {
    if (isMemory(this.mode)) this.read();
    this.write(value);
  }

  #locate(): Value {
    const core = this.#core;
    switch (this.mode) {
      case "(An)":
        return core.register(this.slot);
      case "(An)+": {
        const address = core.register(this.slot);
        core.setRegister(this.slot, address.add(this.#step()));
        return address;
      }
      case "-(An)": {
        const address = core.register(this.slot).sub(this.#step());
        core.setRegister(this.slot, address);
        return address;
      }
      case "d(An)":
        return core.register(this.slot).add(this.#extension);
      case "d(An,Xi)":
        return this.#indexed(core.register(this.slot));
      case "d(PC)":
      case "label.w":
        return this.#base.add(this.#extension);
      case "d(PC,Xi)":
        return this.#indexed(this.#base);
      case "label.s":
        return this.#base.add(core.opcode.signed(1));
      default:
        return this.#extension;
    }
  }

  /** The stack pointer stays even. */
  #step(): Value {
    return this.size === 1 ? this.slot.eq(SP).add(1) : Value.of(this.size);
  }

  #indexed(base: Value): Value {
    const word = this.#extension;
    const index = this.#core.register(word.shr(12).and(15));
    this.#core.delay(2);
    return base.add(word.signed(1)).add(word.and(INDEX_IS_LONG).select(index, index.signed(2)));
  }
}
