import {
  ADDRESS_MASK,
  type AddressSpace,
  Decoded,
  DECODER_OFFSET,
  IO_START,
  NOTES_OFFSET,
} from "../../bus/address-space.ts";
import type { LatchWiring } from "../../bus/latches.ts";
import { StatusBit } from "../../exceptions.ts";
import { ACCESS_CYCLES, Signal } from "../bus-cycle.ts";
import { Note } from "../jit/profile.ts";
import { BUDGET, INSTRUCTION, LAST_CHIP, PC, SYSTEM_BYTE } from "../state.ts";
import { type Term, Value } from "../value.ts";
import { load } from "./access.ts";
import { tryBankWrite } from "./bank-access.ts";
import { type Code, HOST_ARITIES, Op } from "./code.ts";
import { Evaluator } from "./evaluator.ts";
import { pushLatchDenied, storeLatch, trySwitch } from "./latch-access.ts";

const GIVEN = Array.from({ length: HOST_ARITIES.access }, (_, index) => Value.variable(index));
const [GIVEN_PC, GIVEN_BUDGET, DETAILS, ADDRESS, DATA] = GIVEN;

/**
 * Stands in for the host's `access`. Where one chip is sure to answer, it keeps the time as the `Port` would, and calls
 * only that chip. All else it passes on.
 */
class ChipAccessWriter {
  readonly values = new Evaluator(HOST_ARITIES.access);
  readonly #space: AddressSpace;
  readonly #grain: number;
  readonly #at = this.values.keep(ADDRESS.and(ADDRESS_MASK));

  constructor(space: AddressSpace) {
    const values = this.values, at = this.#at, latches = space.latches?.wiring;
    this.#space = space;
    this.#grain = space.cycleGrain;
    this.#passOnIf(at.lt(IO_START).or(this.#slot(SYSTEM_BYTE).and(StatusBit.supervisor).eq(0)));
    this.#returnIf(DETAILS.and(Signal.byte), () => {
      const chip = this.#decode(at);
      this.#begin(chip);
      return this.#cycle(chip, at, DATA, 1);
    });
    if (latches) {
      this.#returnIf(at.sub(latches.start).ltu(2 * latches.count), () => {
        for (const size of [2, 4] as const) this.#latch(latches, size);
        // The host empties a full journal.
        return this.#passOn();
      });
    }
    values.push(this.#words()).op(Op.return);
  }

  #words(): Value {
    const values = this.values, at = this.#at, isLong = DETAILS.and(Signal.long);
    const first = values.keep(isLong.select(DETAILS.and(Signal.lowWordFirst).select(2, 0), 0));
    const second = values.keep(isLong.select(first.xor(2), 0));
    const [chip, secondChip] = [first, second].map((offset) => this.#decode(at.add(offset)));
    this.#begin(chip.and(secondChip).and(Decoded.takesWords));
    const data = this.#cycle(chip, at.add(first), second.select(DATA.shr(16), DATA), 2);
    this.#returnIf(isLong.eq(0), () => data);
    const more = this.#cycle(secondChip, at.add(second), first.select(DATA.shr(16), DATA), 2);
    return first.select(more, data).shl(16).or(first.select(data, more).unsigned(2));
  }

  #begin(isAnswered: Value): void {
    this.#passOnIf(isAnswered.eq(0).or(DETAILS.and(Signal.polled)));
    this.#note(Note.reachesChip);
    for (const slot of [PC, INSTRUCTION]) this.values.storeSlot(slot, GIVEN_PC);
    this.values.storeSlot(BUDGET, GIVEN_BUDGET);
  }

  #latch(latches: LatchWiring, size: 2 | 4): void {
    const values = this.values, at = this.#at, slot = GIVEN_BUDGET.and(-this.#grain);
    pushLatchDenied(values, latches, size, at);
    const isDenied = values.pop(), isOfSize = DETAILS.and(Signal.long).eq(size === 4 ? Signal.long : 0);
    this.#returnIf(isOfSize.and(isDenied.eq(0)), () => {
      values.storeSlot(BUDGET, slot.sub(size / 2 * ACCESS_CYCLES));
      this.#note(DETAILS.and(Signal.write).select(Note.writesLatch, Note.readsLatch));
      this.#returnIf(DETAILS.and(Signal.write).eq(0), () => load(values, size, at));
      storeLatch(values, latches, size, at, DATA, slot, DETAILS.and(Signal.lowWordFirst));
      return DATA;
    });
  }

  #cycle(chip: Value, at: Value, data: Value, size: 1 | 2): Value {
    const values = this.values, waits = chip.and(Decoded.waitsForSlot), budget = this.#slot(BUDGET);
    const goesOn = this.#slot(LAST_CHIP.instruction).eq(GIVEN_PC).and(this.#slot(LAST_CHIP.budget).eq(budget));
    const start = waits.select(
      budget.and(-this.#grain),
      goesOn.select(budget.add(this.#slot(LAST_CHIP.spare)), budget),
    );
    const { answer, after } = this.#transfer(chip, values.keep(at), values.keep(data), size, values.keep(start));
    const end = values.keep(after.and(-this.#grain).sub(ACCESS_CYCLES));
    values.storeSlot(BUDGET, end);
    values.storeSlot(LAST_CHIP.instruction, GIVEN_PC);
    values.storeSlot(LAST_CHIP.budget, end);
    values.storeSlot(LAST_CHIP.spare, waits.select(0, after.and(this.#grain - 1)));
    return answer;
  }

  /** Gives the chip's answer, and the budget after its wait states. */
  #transfer(chip: Value, at: Value, data: Value, size: 1 | 2, start: Value): { answer: Value; after: Value } {
    const values = this.values, { bank, latches, devices } = this.#space, device = chip.and(Decoded.device), done = {};
    const answer = values.variable(data), after = values.variable(start);
    values.code.open(Op.block, done);
    values.when(DETAILS.and(Signal.write), () => {
      // Both sit on the upper half of the data bus.
      const byte = size === 1 ? data : data.shr(8);
      if (bank) {
        values.when(device.eq(devices.indexOf(bank.device)), () => {
          values.assign(after, start.sub(bank.wiring.waitCycles));
          tryBankWrite(values, bank.wiring, at, byte, done);
        });
      }
      if (latches) trySwitch(values, latches.wiring, at, byte, start, done);
    });
    values.storeSlot(BUDGET, start);
    values.callHost("chip", device, DETAILS, at, data);
    values.popInto(answer);
    values.assign(after, this.#slot(BUDGET));
    values.code.close();
    return { answer, after };
  }

  #decode(at: Value): Value {
    this.values.push(at.sub(IO_START)).memory(Op.load8, DECODER_OFFSET);
    return this.values.pop();
  }

  #note(note: Term): void {
    const values = this.values, word = values.keep(GIVEN_PC.and(ADDRESS_MASK).shr(1));
    values.push(word);
    values.push(word).memory(Op.load8, NOTES_OFFSET);
    values.push(note).op(Op.or).memory(Op.store8, NOTES_OFFSET);
  }

  #slot(slot: number): Value {
    this.values.loadSlot(slot);
    return this.values.pop();
  }

  #passOn(): Value {
    this.values.callHost("access", ...GIVEN);
    return this.values.pop();
  }

  #passOnIf(condition: Value): void {
    this.#returnIf(condition, () => this.#passOn());
  }

  #returnIf(condition: Value, result: () => Value): void {
    this.values.when(condition, () => this.values.push(result()).op(Op.return));
  }
}

export function writeChipAccess(space: AddressSpace): Code {
  return new ChipAccessWriter(space).values.code;
}
