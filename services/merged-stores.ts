import { Exception, vectorAddress } from "../kernel/exceptions.ts";
import type { Machine } from "../kernel/machine.ts";
import { BombWitness, stackPointer } from "./bombs.ts";
import { unlessUnreadable } from "./calls/arguments.ts";
import { signedWord } from "./calls/strings.ts";
import { describePlace } from "./debug/places.ts";
import type { Bomb, System } from "./system.ts";

/** MOVE.W or MOVE.L to d16(sp), from a data register or an immediate; and CLR.W or CLR.L of the same. */
const Store = { moveMask: 0xefc0, move: 0x2f40, moveIsWord: 0x1000, clearWord: 0x426f, clearLong: 0x42af } as const;
const Source = { mask: 0x3f, lastDataRegister: 7, immediate: 0x3c } as const;
const Flag = { negative: 8, zero: 4, allButExtend: 15 } as const;

interface MergedStore {
  readonly size: 2 | 4;
  readonly value: number;
  /** Where the instruction's last word, the displacement, lies. */
  readonly displacementAt: number;
}

function decode({ bus }: Machine, { registers: { pc, d } }: Bomb): MergedStore | undefined {
  const opcode = bus.read16(pc), source = opcode & Source.mask;
  if (opcode === Store.clearWord || opcode === Store.clearLong) {
    return { size: opcode === Store.clearWord ? 2 : 4, value: 0, displacementAt: pc + 2 };
  }
  if ((opcode & Store.moveMask) !== Store.move) return undefined;
  const size = opcode & Store.moveIsWord ? 2 : 4;
  if (source <= Source.lastDataRegister) return { size, value: d[source], displacementAt: pc + 2 };
  if (source !== Source.immediate) return undefined;
  return { size, value: size === 2 ? bus.read16(pc + 2) : bus.read32(pc + 2), displacementAt: pc + 2 + size };
}

/** Does the store and goes on after it. False if the address error had any other cause. */
function complete(machine: Machine, bomb: Bomb): boolean {
  const { bus, guest } = machine;
  const store = decode(machine, bomb);
  if (!store || stackPointer(bomb) % 2 !== 0) return false;
  const address = stackPointer(bomb) + signedWord(bus.read16(store.displacementAt));
  if (address !== bomb.address) return false;
  const value = store.size === 2 ? signedWord(store.value) : store.value | 0;
  if (store.size === 2) bus.write16(address, value);
  else bus.write32(address, value);
  const sr = bomb.registers.sr & ~Flag.allButExtend | (value < 0 ? Flag.negative : value === 0 ? Flag.zero : 0);
  guest.restoreRegisters({ ...bomb.registers, sr, pc: store.displacementAt + 2 });
  return true;
}

/**
 * GCC for m68k Linux, the cross-compiler that distributions ship, assumes a 68020's tolerance even with -m68000: it merges
 * byte stores into a local array into a word or a long at an odd offset. This resident on the address error's vector
 * completes such a store, and says once for each program that a real ST would have bombed there.
 */
export function forgiveMergedStores(system: System): void {
  const { machine } = system;
  const witness = new BombWitness(machine);
  const reported = new Set<string>();
  system.vectorsReady.add((which) => {
    if (which !== "all") return;
    machine.chains.link({
      vector: vectorAddress(Exception.addressError),
      owner: "alignment",
      handle(stub): void {
        const bomb = witness.describe(Exception.addressError, machine.routines.currentOwner());
        if (!unlessUnreadable(() => complete(machine, bomb), false)) return void (machine.cpu.pc = stub.next);
        const program = system.files.programs.loaded.get(bomb.basepage)?.path ?? "";
        if (reported.has(program)) return;
        reported.add(program);
        const place = describePlace(system, bomb.registers.pc);
        const text =
          `completed a store to an odd stack address at ${place}; a real ST bombs there, so compile with -fno-store-merging -mstrict-align`;
        machine.events.emit({ kind: "log", text });
      },
    });
  });
}
