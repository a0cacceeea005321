import { Cartridge } from "../../kernel/cartridge.ts";
import { Xbra, XBRA_MAGIC } from "../../kernel/chains.ts";
import type { Machine } from "../../kernel/machine.ts";
import { GATE_OPCODE, type GateHandler } from "../../kernel/routines.ts";
import { encodeAtari } from "../../sdk/charset.ts";

/**
 * The places where a ROM's code comes to the host. Saved states hold their addresses, so none may ever move: add new
 * ones at the end. The slots from `crashes` on are the exception vectors', in order.
 */
export const Slot = {
  boot: 0,
  lineAInit: 1,
  gemdos: 2,
  bios: 3,
  gem: 4,
  bootSector: 5,
  shell: 6,
  launchReturned: 7,
  programReturned: 8,
  gemStart: 9,
  crashes: 16,
} as const;

/** A cartridge starts with a magic number and a list of programs; ours has one. */
const Header = { magic: 0, next: 4, init: 8, name: 24, size: 0x40 } as const;
const APPLICATION_MAGIC = 0xabcdef42;
/** In `init`: call it once GEMDOS is up, before the boot disk is read. */
const BEFORE_DISK_BOOT = 1 << 27;
const SLOT_BYTES = 16;
const XBRA_ID = "TROM";

/** A way into the host at a fixed address. It has an XBRA header, so it can stand in a vector's chain. */
export class Entry {
  readonly address: number;
  readonly #machine: Machine;

  constructor(machine: Machine, slot: number, handler: GateHandler) {
    const { bus, routines } = this.#machine = machine;
    this.address = slotAddress(slot);
    bus.write32(this.address + Xbra.magic, XBRA_MAGIC);
    bus.writeBytes(this.address + Xbra.id, encodeAtari(XBRA_ID));
    bus.write16(this.address, GATE_OPCODE);
    routines.openGate(this.address, handler);
  }

  /** The handler that `link` replaced. */
  get next(): number {
    return this.#machine.bus.read32(this.address + Xbra.next);
  }

  link(vector: number): void {
    const { bus } = this.#machine;
    bus.write32(this.address + Xbra.next, bus.read32(vector));
    bus.write32(vector, this.address);
  }

  passOn(): void {
    this.#machine.cpu.pc = this.next;
  }
}

export function slotAddress(slot: number): number {
  return Cartridge.header.start + Header.size + slot * SLOT_BYTES - Xbra.magic;
}

/** Makes the ROM call `handler`, as a subroutine, in each boot. */
export function plugInCartridge(machine: Machine, handler: GateHandler): void {
  const { bus } = machine, { start } = Cartridge.header;
  bus.write32(start + Header.magic, APPLICATION_MAGIC);
  bus.write32(start + Header.next, 0);
  bus.write32(start + Header.init, BEFORE_DISK_BOOT | new Entry(machine, Slot.boot, handler).address);
  bus.writeBytes(start + Header.name, encodeAtari("TRAPLINE.SYS\0"));
}
