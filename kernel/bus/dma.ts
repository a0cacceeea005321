import type { Bus } from "./bus.ts";
import { Chip, FLOATING, type Timebase } from "./chip.ts";
import { SECTOR_SIZE } from "./track.ts";
import { BusFault, type IoDevice } from "./memory.ts";

/** `data` and `mode` are words, and refuse byte accesses. `mode` reads as the status. */
export const DMA = {
  data: 0xff8604,
  mode: 0xff8606,
  addressHigh: 0xff8609,
  addressMiddle: 0xff860b,
  addressLow: 0xff860d,
} as const;

/** `register` chooses one of the disk controller's four. */
const DMA_MODE = { register: 0x06, hardDisk: 0x08, sectorCount: 0x10, floppy: 0x80, write: 0x100 } as const;
const DMA_STATUS = { ok: 0x01, sectorsLeft: 0x02 } as const;

const FIFO_BYTES = 16;
const ADDRESS_BITS = 0x3ffffe;

/** Of the address's byte that a register holds. Only the odd addresses are registers. */
function shiftOf(register: number): number {
  return (DMA.addressLow - register) * 4;
}

interface DmaState {
  mode: number;
  address: number;
  /** What the sector count still allows. */
  bytesLeft: number;
  failed: boolean;
  fifo: number[];
}

/** The registers of the controller behind the DMA chip. */
export interface DiskController {
  readRegister(register: number): number;
  writeRegister(register: number, value: number): void;
}

/** The DMA chip: the CPU's way to the disk controller, and the controller's way to memory. No hard disk answers. */
export class Dma extends Chip<DmaState> implements IoDevice {
  readonly #bus: Bus;
  readonly #controller: () => DiskController;

  constructor(time: Timebase, bus: Bus, controller: () => DiskController) {
    super(time, { mode: 0, address: 0, bytesLeft: 0, failed: false, fifo: [] });
    this.#bus = bus;
    this.#controller = controller;
  }

  reset(): void {
    this.state.mode = 0;
    this.#clear();
  }

  /** Bytes from the disk. They reach memory sixteen at a time; the rest stay in the FIFO. */
  store(bytes: Iterable<number>): void {
    const state = this.state;
    if (state.mode & DMA_MODE.write) return;
    const waiting = [...state.fifo, ...bytes];
    const whole = waiting.length - waiting.length % FIFO_BYTES;
    state.fifo = waiting.slice(whole);
    state.failed ||= whole > state.bytesLeft;
    const { address, length } = this.#advance(whole);
    if (length > 0) this.#bus.writeBytes(address, Uint8Array.from(waiting.slice(0, length)));
  }

  /** Bytes for the disk; zeros once the sector count has run out. */
  fetch(count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    if (!(this.state.mode & DMA_MODE.write)) return bytes;
    const { address, length } = this.#advance(count);
    bytes.set(this.#bus.ram.subarray(address, address + length));
    return bytes;
  }

  read8(address: number): number {
    if (address < DMA.addressHigh) throw new BusFault(address, false);
    return address & 1 ? this.state.address >> shiftOf(address) & 0xff : FLOATING;
  }

  /** Loaders watch the address to see how far a transfer has come. It moves when the controller's alarm rings. */
  steadyUntil(address: number): number {
    return address < DMA.addressHigh ? 0 : Infinity;
  }

  write8(address: number, value: number): void {
    if (address < DMA.addressHigh) throw new BusFault(address, true);
    if (!(address & 1)) return;
    const shift = shiftOf(address);
    this.state.address = (this.state.address & ~(0xff << shift) | value << shift) & ADDRESS_BITS;
  }

  read16(address: number): number {
    const { mode, failed, bytesLeft } = this.state;
    if (address === DMA.mode) return (failed ? 0 : DMA_STATUS.ok) | (bytesLeft > 0 ? DMA_STATUS.sectorsLeft : 0);
    if (address !== DMA.data) return FLOATING << 8 | this.read8(address + 1);
    if (mode & (DMA_MODE.sectorCount | DMA_MODE.hardDisk)) return FLOATING;
    return this.#controller().readRegister((mode & DMA_MODE.register) >> 1);
  }

  write16(address: number, value: number): void {
    const state = this.state;
    if (address === DMA.mode) {
      if ((state.mode ^ value) & DMA_MODE.write) this.#clear();
      state.mode = value;
    } else if (address !== DMA.data) {
      this.write8(address + 1, value & 0xff);
    } else if (state.mode & DMA_MODE.sectorCount) {
      state.bytesLeft = (value & 0xff) * SECTOR_SIZE;
    } else if (!(state.mode & DMA_MODE.hardDisk)) {
      this.#controller().writeRegister((state.mode & DMA_MODE.register) >> 1, value & 0xff);
    }
  }

  #clear(): void {
    Object.assign(this.state, { bytesLeft: 0, failed: false, fifo: [] });
  }

  /** Counts off a transfer, and returns the part of it that meets memory. */
  #advance(count: number): { address: number; length: number } {
    const state = this.state;
    const { address } = state;
    const moved = Math.min(count, state.bytesLeft);
    state.bytesLeft -= moved;
    state.address = address + moved & ADDRESS_BITS;
    return { address, length: Math.max(0, Math.min(moved, this.#bus.ramSize - address)) };
  }
}
