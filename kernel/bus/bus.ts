import {
  ADDRESS_MASK,
  AddressSpace,
  Decoded,
  DIRECT_READ,
  DIRECT_WRITE,
  IO_START,
  WATCH_DISPLAY,
  WATCH_READ_ONLY,
} from "./address-space.ts";
import { FLOATING } from "./chip.ts";
import { Latches, type LatchListener, type LatchWiring } from "./latches.ts";
import { BusFault, type IoDevice, type Memory } from "./memory.ts";
import { type BankWiring, RegisterBank } from "./register-bank.ts";

/** The cartridge port's range is Trapline's own writable memory, open to both modes. */
export const CARTRIDGE_BASE = 0xfa0000;
export const CARTRIDGE_SIZE = 0x20000;
const CARTRIDGE_END = CARTRIDGE_BASE + CARTRIDGE_SIZE;

/** The first two longs, the reset SSP and PC, come from the ROM. */
export const RESET_VECTORS_END = 8;
const SUPERVISOR_RAM_END = 0x800;
/** The MMU answers up to here, whether or not RAM is fitted. */
const RAM_SPACE_END = 0x400000;
/** The CPU shares RAM with the video chip, and gets its turn every four cycles. */
const BUS_SLOT_CYCLES = 4;
/** The Shifter's own registers hang on the RAM's data lines. */
const SHIFTER = { start: 0xff8240, end: 0xff8280 } as const;

/** The ST's memory map. */
export class Bus extends AddressSpace implements Memory {
  /** For reading only: a write must go through the `Memory` methods, which drop the compiled code that it hits. */
  readonly ram: Uint8Array;
  /** Told before the CPU writes to a word marked `WATCH_DISPLAY`. */
  onDisplayWrite: () => void = () => {};
  readonly #bytes = new Uint8Array(this.storage.buffer);
  readonly #supervisorRights = new Int32Array(this.rights.buffer, this.rights.byteOffset, 2);
  #romStart = 0;
  #romEnd = 0;
  #supervisor = true;
  #translate?: (address: number) => number;
  /** RAM that has never been written. To clear it for a first program would only make the host commit its pages. */
  #blank?: { start: number; end: number };

  constructor(readonly ramSize: number) {
    super(BUS_SLOT_CYCLES, SUPERVISOR_RAM_END, ramSize);
    this.ram = this.#bytes.subarray(0, ramSize);
    this.#blank = { start: SUPERVISOR_RAM_END, end: ramSize };
    this.grant(CARTRIDGE_BASE, CARTRIDGE_END, DIRECT_READ | DIRECT_WRITE);
    this.watched.fill(WATCH_READ_ONLY, 0, RESET_VECTORS_END / 2);
    this.setSupervisor(true);
  }

  /** Replaces any ROM that was mapped before. */
  mapRom(base: number, bytes: Uint8Array): void {
    this.onRemap();
    this.grant(this.#romStart, this.#romEnd, 0);
    this.#romStart = base;
    this.#romEnd = base + bytes.length;
    this.#bytes.set(bytes, base);
    this.#bytes.set(bytes.subarray(0, RESET_VECTORS_END));
    this.grant(this.#romStart, this.#romEnd, DIRECT_READ);
  }

  /** Maps the bytes from `first` to `last`, both included. */
  mapIo(first: number, last: number, device: IoDevice): void {
    const { decoder, devices } = this;
    if (!devices.includes(device)) devices.push(device);
    decoder.fill(devices.indexOf(device), first - IO_START, last + 1 - IO_START);
    for (let address = first & ~1; address <= last; address++) {
      const here = this.deviceAt(address),
        takesWords = address % 2 === 0 && here?.write16 && here === this.deviceAt(address + 1);
      decoder[address - IO_START] = decoder[address - IO_START] & Decoded.device |
        (takesWords ? Decoded.takesWords : 0) |
        (here && this.waitsForSlot(address) ? Decoded.waitsForSlot : 0);
    }
  }

  /** Gives the engines a short way to registers that are also mapped as a device. */
  mapLatches(wiring: LatchWiring, listener: LatchListener): Latches {
    return this.latches = new Latches(this.storage.buffer, wiring, listener);
  }

  /** The same for the registers of a `device` that are selected and then written. */
  mapBank(device: IoDevice, wiring: BankWiring): RegisterBank {
    this.bank = { device, wiring };
    return new RegisterBank(this.storage.buffer, wiring);
  }

  /** While set, each RAM access goes the slow way, to the offset that `translate` gives: -1 where there is none. */
  translateRam(translate: ((address: number) => number) | undefined): void {
    if (translate === this.#translate) return;
    this.#translate = translate;
    this.#blank = undefined;
    this.ramEnd = translate ? this.userStart : this.ramSize;
    this.grant(this.userStart, this.ramSize, translate ? 0 : DIRECT_READ | DIRECT_WRITE);
    this.setSupervisor(this.#supervisor);
    this.onRemap();
  }

  override setSupervisor(supervisor: boolean): void {
    this.#supervisor = supervisor;
    const rights = supervisor && !this.#translate ? DIRECT_READ | DIRECT_WRITE : 0;
    // Each interrupt comes by here twice, so the eight pages are set four at a time.
    this.#supervisorRights[0] = this.#supervisorRights[1] = rights * 0x01010101;
  }

  override waitsForSlot(address: number): boolean {
    return address < IO_START || (address >= SHIFTER.start && address < SHIFTER.end);
  }

  override load(address: number, size: 1 | 2): number {
    this.#checkMode(address, false);
    return size === 1 ? this.read8(address) : this.read16(address);
  }

  override store(address: number, size: 1 | 2, value: number): void {
    this.#checkMode(address, true);
    if (this.watched[address >> 1] & WATCH_DISPLAY) this.onDisplayWrite();
    if (size === 1) this.write8(address, value);
    else this.write16(address, value);
  }

  read8(address: number): number {
    address &= ADDRESS_MASK;
    if (this.#isReadable(address, 1)) return this.#bytes[address];
    if (address < RAM_SPACE_END) return this.ram[this.#ramOffset(address)] ?? 0;
    const device = this.deviceAt(address);
    if (!device) throw new BusFault(address, false);
    return device.read8(address) & 0xff;
  }

  read16(address: number): number {
    address &= ADDRESS_MASK;
    if (this.#isReadable(address, 2)) return this.view.getInt16(address) & 0xffff;
    if (address & 1 || address < RAM_SPACE_END) return this.read8(address) << 8 | this.read8(address + 1);
    const high = this.deviceAt(address), low = this.deviceAt(address + 1);
    if (!high && !low) throw new BusFault(address, false);
    if (high === low && high?.read16) return high.read16(address) & 0xffff;
    return ((high?.read8(address) ?? FLOATING) & 0xff) << 8 | (low?.read8(address + 1) ?? FLOATING) & 0xff;
  }

  read32(address: number): number {
    address &= ADDRESS_MASK;
    if (this.#isReadable(address, 4)) return this.view.getInt32(address) >>> 0;
    return (this.read16(address) << 16 | this.read16(address + 2)) >>> 0;
  }

  write8(address: number, value: number): void {
    address &= ADDRESS_MASK;
    if (this.#prepareWrite(address, 1)) return this.view.setInt8(address, value);
    if (address >= RESET_VECTORS_END && address < RAM_SPACE_END) {
      const offset = this.#ramOffset(address);
      if (offset >= RESET_VECTORS_END) this.ram[offset] = value;
      return;
    }
    const device = this.deviceAt(address);
    if (!device) throw new BusFault(address, true);
    device.write8(address, value & 0xff);
  }

  write16(address: number, value: number): void {
    address &= ADDRESS_MASK;
    if (this.#prepareWrite(address, 2)) return this.view.setInt16(address, value);
    if (address & 1 || address < RAM_SPACE_END) {
      this.write8(address, value >> 8);
      return this.write8(address + 1, value);
    }
    const high = this.deviceAt(address), low = this.deviceAt(address + 1);
    if (!high && !low) throw new BusFault(address, true);
    if (high === low && high?.write16) return high.write16(address, value & 0xffff);
    high?.write8(address, value >> 8 & 0xff);
    low?.write8(address + 1, value & 0xff);
  }

  write32(address: number, value: number): void {
    address &= ADDRESS_MASK;
    if (this.#prepareWrite(address, 4)) return this.view.setInt32(address, value);
    this.write16(address, value >>> 16);
    this.write16(address + 2, value);
  }

  readBytes(address: number, length: number): Uint8Array {
    address &= ADDRESS_MASK;
    if (length <= 0) return new Uint8Array();
    if (this.#isReadable(address, length)) return this.#bytes.slice(address, address + length);
    // No longer run can succeed: it would cross the unmapped space above RAM.
    const bytes = new Uint8Array(Math.min(length, RAM_SPACE_END + 1));
    for (let offset = 0; offset < bytes.length; offset++) bytes[offset] = this.read8(address + offset);
    return bytes;
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    address &= ADDRESS_MASK;
    if (this.#prepareWrite(address, bytes.length)) return this.#bytes.set(bytes, address);
    for (let offset = 0; offset < bytes.length; offset++) this.write8(address + offset, bytes[offset]);
  }

  fill(address: number, length: number, value: number): void {
    address &= ADDRESS_MASK;
    const end = address + length, blank = this.#blank;
    if (value === 0 && blank && address < blank.end && end > blank.start) {
      this.fill(address, blank.start - address, 0);
      this.fill(blank.end, end - blank.end, 0);
    } else if (length > 0 && this.#prepareWrite(address, length)) this.#bytes.fill(value, address, end);
    else for (let offset = 0; offset < length; offset++) this.write8(address + offset, value);
  }

  override handOver(): void {
    this.#blank = undefined;
  }

  /** Lets host code work on a range of `view` directly, until the guest next runs. The range must be all memory. */
  lend(address: number, length: number, writing: boolean): void {
    if (address >= 0 && (writing ? this.#prepareWrite(address, length) : this.#isReadable(address, length))) return;
    throw new BusFault(
      (address >= 0 && this.#isReadable(address, 1) ? address + length - 1 : address) & ADDRESS_MASK,
      writing,
    );
  }

  #checkMode(address: number, writing: boolean): void {
    if (this.#supervisor) return;
    const isProtected = address < SUPERVISOR_RAM_END || (address >= RAM_SPACE_END && !this.#isReadable(address, 1));
    if (isProtected) throw new BusFault(address, writing);
  }

  #isReadable(address: number, length: number): boolean {
    const end = address + length;
    return (end <= this.ramSize && !this.#translate) || (address >= CARTRIDGE_BASE && end <= CARTRIDGE_END) ||
      (address >= this.#romStart && end <= this.#romEnd);
  }

  #ramOffset(address: number): number {
    if (address < RESET_VECTORS_END) return address;
    return this.#translate?.(address) ?? -1;
  }

  /** Whether the range is all writable storage. If so, code compiled from it is dropped. */
  #prepareWrite(address: number, length: number): boolean {
    const end = address + length;
    const writable = (address >= RESET_VECTORS_END && end <= this.ramSize && !this.#translate) ||
      (address >= CARTRIDGE_BASE && end <= CARTRIDGE_END);
    if (writable) this.willOverwrite(address, end);
    if (this.#blank) this.#spoil(this.#blank, address, end);
    return writable;
  }

  /** The larger side stays blank. */
  #spoil(blank: { start: number; end: number }, start: number, end: number): void {
    if (end <= blank.start || start >= blank.end) return;
    if (blank.end - end > start - blank.start) blank.start = end;
    else blank.end = start;
  }
}
