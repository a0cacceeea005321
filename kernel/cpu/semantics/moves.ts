import type { Core } from "../core.ts";
import type { Operation } from "../instruction.ts";
import { SP } from "../state.ts";
import { Value } from "../value.ts";
import { setConditionCodes, setLogicFlags, statusRegister } from "./flags.ts";

export function push(core: Core, value: Value): void {
  const top = core.register(SP).sub(4);
  core.setRegister(SP, top);
  core.write(4, top, value);
}

export function pop(core: Core, size: 2 | 4): Value {
  const top = core.register(SP), value = core.read(size, top);
  core.setRegister(SP, top.add(size));
  return value;
}

export function move({ core, source, target }: Operation): void {
  const value = source.read();
  target.write(value);
  setLogicFlags(core, value);
}

export function movea({ source, target }: Operation): void {
  target.write(source.read());
}

export function moveFromSr({ core, target }: Operation): void {
  target.overwrite(statusRegister(core));
}

export function moveToSr({ core, source }: Operation): void {
  core.serve("setStatus", source.read());
}

export function moveToCcr({ core, source }: Operation): void {
  setConditionCodes(core, source.read());
}

export function lea({ source, target }: Operation): void {
  target.write(source.address);
}

export function pea({ core, source }: Operation): void {
  push(core, source.address);
}

export function exg({ source, target }: Operation): void {
  const first = source.read(), second = target.read();
  source.write(second);
  target.write(first);
}

export function swap({ core, target }: Operation): void {
  const value = target.read(4), result = value.shl(16).or(value.shr(16));
  target.write(result, 4);
  setLogicFlags(core, result);
}

export function ext({ core, size, target }: Operation): void {
  const result = target.read(size === 4 ? 2 : 1);
  target.write(result);
  setLogicFlags(core, result);
}

export function link({ core, source: frame, target: displacement }: Operation): void {
  push(core, frame.read(4));
  const top = core.register(SP);
  frame.write(top);
  core.setRegister(SP, top.add(displacement.read()));
}

export function unlk({ core, target: frame }: Operation): void {
  const top = frame.read(4), saved = core.read(4, top);
  core.setRegister(SP, top.add(4));
  frame.write(saved);
}

/** With `-(An)` the list is mirrored, and An itself is stored as it was before the instruction. */
export function movemToMemory({ core, size, source, target }: Operation): void {
  const list = source.read().unsigned(2), length = list.popcount().mul(size);
  core.spend(length.shl(1));
  if (target.mode === "-(An)") {
    const end = core.register(target.slot);
    core.eachBit(
      list,
      (bit, ordinal) => core.write(size, end.sub(ordinal.add(1).mul(size)), core.register(bit.xor(15))),
    );
    core.setRegister(target.slot, end.sub(length));
  } else {
    const start = target.address;
    core.eachBit(list, (bit, ordinal) => core.write(size, start.add(ordinal.mul(size)), core.register(bit)));
  }
}

export function movemToRegisters({ core, size, source, target }: Operation): void {
  const list = target.read().unsigned(2), length = list.popcount().mul(size);
  const start = source.mode === "(An)+" ? core.register(source.slot) : source.address;
  core.spend(length.shl(1));
  core.eachBit(list, (bit, ordinal) => core.setRegister(bit, core.read(size, start.add(ordinal.mul(size)))));
  // The chip reads one word too many, which is a bus error at the very end of memory.
  core.read(2, start.add(length));
  if (source.mode === "(An)+") core.setRegister(source.slot, start.add(length));
}

export function movepToMemory({ core, size, source, target }: Operation): void {
  const value = source.read();
  for (let byte = 0; byte < size; byte++) core.write(1, target.address.add(byte * 2), value.shr((size - 1 - byte) * 8));
}

export function movepToRegister({ core, size, source, target }: Operation): void {
  let value = Value.of(0);
  for (let byte = 0; byte < size; byte++) {
    value = value.shl(8).or(core.read(1, source.address.add(byte * 2)).unsigned(1));
  }
  target.write(value);
}
