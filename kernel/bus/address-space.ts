import type { Latches } from "./latches.ts";
import type { IoDevice } from "./memory.ts";
import type { BankWiring } from "./register-bank.ts";

/** The 68000 has 24 address lines. */
export const ADDRESS_MASK = 0xffffff;
const ADDRESS_SPACE_SIZE = ADDRESS_MASK + 1;

/** Chips lie from here on. */
export const IO_START = 0xff8000;

/** Rights are kept for pages of 256 bytes. A page without them is reached through `load` and `store`. */
export const PAGE_SHIFT = 8;
export const DIRECT_READ = 1;
export const DIRECT_WRITE = 2;

/** Why a write to a word may not go straight to storage. */
export const WATCH_CODE = 1;
export const WATCH_READ_ONLY = 2;
export const WATCH_DISPLAY = 4;

// One WebAssembly memory holds all that compiled code touches. The host commits only the parts that are used.
/** The CPU's registers. The gap before them takes an access that starts in the last bytes of the address space. */
export const STATE_OFFSET = ADDRESS_SPACE_SIZE + 0x100;
/** Of the `RegisterBank`. */
export const BANK_OFFSET = ADDRESS_SPACE_SIZE + 0x800;
/** Of `Latches`. */
export const JOURNAL_OFFSET = ADDRESS_SPACE_SIZE + 0x1000;
export const JOURNAL_WORDS = 0x800;
/** 32 bits for each of the interpreter's handlers: how often it has run by itself. */
export const RUNS_OFFSET = ADDRESS_SPACE_SIZE + 0x4000;
/** A byte for each address from `IO_START` on, which says what answers there. */
export const DECODER_OFFSET = ADDRESS_SPACE_SIZE + 0x8000;
/** A device is an index into `devices`. One that takes words answers at this even address and the next. */
export const Decoded = { device: 0x3f, takesWords: 0x40, waitsForSlot: 0x80 } as const;
/** A byte for each page. */
export const RIGHTS_OFFSET = ADDRESS_SPACE_SIZE + 0x10000;
/** A byte for each word. */
export const WATCH_OFFSET = RIGHTS_OFFSET + (ADDRESS_SPACE_SIZE >> PAGE_SHIFT);
/** Four bytes for each word: the compiled region that is entered there, and how often it has been interpreted. */
export const MARKS_OFFSET = WATCH_OFFSET + ADDRESS_SPACE_SIZE / 2;
/** Sixteen bits for each opcode: the number of its handler. */
export const HANDLERS_OFFSET = MARKS_OFFSET + ADDRESS_SPACE_SIZE * 2;
/** A byte for each word: what the JIT's profile knows of it. */
export const NOTES_OFFSET = HANDLERS_OFFSET + 0x20000;
export const STORAGE_PAGES = (NOTES_OFFSET + ADDRESS_SPACE_SIZE / 2) / 0x10000;

/** What the CPU is plugged into. By itself it is 16 MB of RAM with no wait states; `Bus` makes an ST of it. */
export class AddressSpace {
  readonly storage: WebAssembly.Memory = new WebAssembly.Memory({ initial: STORAGE_PAGES, maximum: STORAGE_PAGES });
  readonly view: DataView = new DataView(this.storage.buffer);
  readonly rights: Uint8Array = new Uint8Array(this.storage.buffer, RIGHTS_OFFSET, WATCH_OFFSET - RIGHTS_OFFSET);
  readonly watched: Uint8Array = new Uint8Array(this.storage.buffer, WATCH_OFFSET, MARKS_OFFSET - WATCH_OFFSET);
  /** Set for each page that has had a word marked `WATCH_CODE`, so that a long write can skip the others. */
  readonly codePages: Uint8Array = new Uint8Array(ADDRESS_SPACE_SIZE >> PAGE_SHIFT);
  readonly handlers: Uint16Array = new Uint16Array(this.storage.buffer, HANDLERS_OFFSET, 0x10000);
  /** The first stands for none. */
  readonly devices: (IoDevice | undefined)[] = [undefined];
  protected readonly decoder: Uint8Array = new Uint8Array(
    this.storage.buffer,
    DECODER_OFFSET,
    RIGHTS_OFFSET - DECODER_OFFSET,
  );
  /** Set before any code runs, as is the `bank`. */
  latches?: Latches;
  bank?: { readonly device: IoDevice; readonly wiring: BankWiring };
  /** Told of each word marked `WATCH_CODE` that is about to be overwritten. */
  onCodeWrite: (address: number) => void = () => {};
  /** Told when addresses change their meaning. */
  onRemap: () => void = () => {};
  /**
   * Sees each of the CPU's bus cycles, with the clock at its start, if it is set before any code runs. A cycle may be told
   * again, and then those after it are too. It is slow.
   */
  onCycle?: (signals: number, address: number, data: number) => void;

  /**
   * @param cycleGrain The bus has a slot for the CPU at each multiple of this power of two.
   * @param userStart The rights of the pages below this change with the CPU's mode.
   * @param ramEnd From `userStart` to here is RAM with all rights.
   */
  constructor(
    readonly cycleGrain: number = 1,
    readonly userStart: number = 0,
    public ramEnd: number = ADDRESS_SPACE_SIZE,
  ) {
    this.grant(userStart, ramEnd, DIRECT_READ | DIRECT_WRITE);
  }

  /** Called before an engine first runs. Until then, only pushes on the host's own stacks go straight to the storage. */
  handOver(): void {}

  /** The CPU reports each change of mode. */
  setSupervisor(_supervisor: boolean): void {}

  /** Whether an access to this address can only start with a slot. */
  waitsForSlot(_address: number): boolean {
    return true;
  }

  deviceAt(address: number): IoDevice | undefined {
    return address < IO_START ? undefined : this.devices[this.decoder[address - IO_START] & Decoded.device];
  }

  /** The CPU's read of a byte, or of a word at an even address. Unsigned. */
  load(address: number, size: 1 | 2): number {
    return size === 1 ? this.view.getUint8(address) : this.view.getUint16(address);
  }

  /** The CPU's write of a byte, or of a word at an even address. */
  store(address: number, size: 1 | 2, value: number): void {
    if (this.watched[address >> 1] & WATCH_CODE) this.onCodeWrite(address & ~1);
    if (size === 1) this.view.setUint8(address, value);
    else this.view.setUint16(address, value);
  }

  /** The last page is left out, so that a page's rights vouch for the next page too, and one check serves a run of bytes. */
  protected grant(start: number, end: number, rights: number): void {
    this.rights.fill(rights, start >> PAGE_SHIFT, Math.max(0, (end >> PAGE_SHIFT) - 1));
  }

  protected willOverwrite(start: number, end: number): void {
    const watched = this.watched;
    for (let page = start >> PAGE_SHIFT; page << PAGE_SHIFT < end; page++) {
      if (!this.codePages[page]) continue;
      const last = Math.min(end, page + 1 << PAGE_SHIFT) - 1 >> 1;
      for (let word = Math.max(start, page << PAGE_SHIFT) >> 1; word <= last; word++) {
        if (watched[word] & WATCH_CODE) this.onCodeWrite(word << 1);
      }
    }
  }
}
