import { BANK_OFFSET } from "../../bus/address-space.ts";
import { Bank, type BankWiring } from "../../bus/register-bank.ts";
import type { Term, Value } from "../value.ts";
import { Op } from "./code.ts";
import type { Evaluator } from "./evaluator.ts";

// The direct path to a `RegisterBank`.

function loadByte(values: Evaluator, field: number, index: Term = 0): Value {
  values.push(index).memory(Op.load8, BANK_OFFSET + field);
  return values.pop();
}

/** Writes the byte, and goes to `done`, unless the chip must hear of it. */
export function tryBankWrite(values: Evaluator, { writeBit }: BankWiring, at: Value, byte: Value, done: object): void {
  const { code } = values;
  values.push(at.and(writeBit).eq(0)).open(Op.if);
  values.push(0);
  values.push(byte).memory(Op.store8, BANK_OFFSET + Bank.selected).branch(done);
  code.close();
  const selected = loadByte(values, Bank.selected);
  values.push(selected.lt(loadByte(values, Bank.quiet))).open(Op.if);
  const kept = byte.and(loadByte(values, Bank.bits, selected));
  values.push(selected);
  values.push(kept).memory(Op.store8, BANK_OFFSET + Bank.values).branch(done);
  code.close();
}
