import type { Link } from "../link.ts";

export interface MemoryRegion {
  readonly start: number;
  readonly size: number;
  /** "reserved" lies above program memory: the screen, and what a reset-proof resident has set aside. */
  readonly kind: "system" | "used" | "free" | "reserved";
  /** Of the program that starts here. The region runs on over what others have allocated behind it. */
  readonly path?: string;
}

/** Guest memory, big-endian, with the supervisor's rights. Each call is a round trip, so read blocks where you can. */
export interface Memory {
  /** Needs `memory:read`, as the other reads do. They are unsigned. */
  read(address: number, length: number): Uint8Array;
  read8(address: number): number;
  read16(address: number): number;
  read32(address: number): number;
  /** All of RAM, from the bottom. */
  map(): Promise<MemoryRegion[]>;
  /** Needs `memory:write`, as all below do. */
  write(address: number, bytes: Uint8Array): void;
  write8(address: number, value: number): void;
  write16(address: number, value: number): void;
  write32(address: number, value: number): void;
  /** Lends memory outside every program's, up to 16 KB in all, until the plugin ends. DMA cannot reach it. */
  allocate(size: number): number;
  free(address: number): void;
}

export function memory(link: Link): Memory {
  const read = (address: number, length: number): Uint8Array =>
    Uint8Array.fromBase64(link.ask("memory.read", { address, length }));
  const write = (address: number, bytes: Uint8Array): void =>
    link.ask("memory.write", { address, bytes: bytes.toBase64() });
  const reader = (size: number) => (address: number): number =>
    read(address, size).reduce((sum, byte) => sum * 256 + byte, 0);
  const writer = (size: number) => (address: number, value: number): void =>
    write(address, Uint8Array.from({ length: size }, (_, i) => value >> 8 * (size - 1 - i)));
  return {
    read,
    read8: reader(1),
    read16: reader(2),
    read32: reader(4),
    map: () => link.request("memory.map", {}),
    write,
    write8: writer(1),
    write16: writer(2),
    write32: writer(4),
    allocate: (size) => link.ask("memory.allocate", { size }),
    free: (address) => link.ask("memory.free", { address }),
  };
}
