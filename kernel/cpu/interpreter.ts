import type { AddressSpace } from "../bus/address-space.ts";
import type { Services } from "./core.ts";
import { decode } from "./decoder.ts";
import { writeHandler } from "./handler-writer.ts";
import type { Form } from "./instruction.ts";
import { AddressFault, type Port } from "./port.ts";
import { BUDGET, INSTRUCTION, PC } from "./state.ts";
import { popcount } from "./value.ts";

/** Runs instructions until the budget in the CPU's state is used up. Faults are thrown. */
export interface Engine {
  run(): void;
}

export interface Interpreter extends Engine {
  step(): void;
}

type Handler = (address: number, opcode: number) => void;

/** A handler is written when its form is first met, so a short program pays for a few dozen. */
export function createInterpreter(space: AddressSpace, state: Int32Array, port: Port, services: Services): Interpreter {
  const scope = { ...port, state, view: space.view, services, popcount, AddressFault };
  const byForm = new Map<Form, Handler>();
  const handlers: (Handler | undefined)[] = new Array(0x10000);
  const { read16 } = port;

  function learn(opcode: number): Handler {
    const form = decode(opcode);
    let handler = byForm.get(form);
    if (!handler) {
      const source = `const { ${Object.keys(scope)} } = scope; return (${writeHandler(form, space.cycleGrain)});`;
      byForm.set(form, handler = new Function("scope", source)(scope) as Handler);
    }
    return handlers[opcode] = handler;
  }

  function step(): void {
    const address = state[INSTRUCTION] = state[PC];
    const opcode = read16(address, 0) & 0xffff;
    (handlers[opcode] ?? learn(opcode))(address, opcode);
  }

  function run(): void {
    while (state[BUDGET] > 0) step();
  }

  return { step, run };
}
