import { Exception, vectorAddress } from "../../kernel/exceptions.ts";
import { long } from "../../kernel/guest.ts";
import type { Routine } from "../../kernel/routines.ts";
import { AES } from "../../sdk/calls/aes.ts";
import { unlessUnreadable } from "../calls/arguments.ts";
import { AesBlock, GemSelector } from "../calls/conventions.ts";
import { Entry, Slot } from "./cartridge.ts";
import type { Findings } from "./findings.ts";
import { isInRom } from "./image.ts";
import type { RomSystem } from "./rom-system.ts";

const GEM_VECTOR = vectorAddress(Exception.gem);
const GLOBAL_APPLICATION_ID = 4;
/** 0 is the application and 1 the screen manager. */
const FIRST_ACCESSORY = 2;
const EventFlag = { keyboard: 0x01, timer: 0x20 } as const;
const WAITING_FOR_KEYS: readonly number[] = [
  AES.evnt_keybd,
  AES.form_do,
  AES.form_alert,
  AES.form_error,
  AES.fsel_input,
  AES.fsel_exinput,
].map(({ number }) => number);

/** Our own calls have six arrays of this size, after the block that points at them. */
const ARRAY_BYTES = 32;
const ARRAYS = 6;

/** Follows a ROM's AES: when it takes trap #2, and what the application waits for. */
export class RomAes {
  readonly #system: RomSystem;
  readonly #entry: Entry;

  /** `beforeEventWait` may take over the application's evnt_multi. */
  constructor(system: RomSystem, beforeEventWait: () => Routine | undefined) {
    this.#system = system;
    this.#entry = new Entry(system.machine, Slot.gem, () => {
      const number = unlessUnreadable(() => this.#overhear(), undefined);
      return (number === AES.evnt_multi.number ? beforeEventWait() : undefined) ?? this.#entry.passOn();
    });
  }

  noteVdi(): void {
    this.#system.findings.vdiHandler = this.#system.machine.bus.read32(GEM_VECTOR);
  }

  /** An AES that has just started loads something before anything can call it, so a look at each GEMDOS call is enough. */
  noteGemdosCall(): void {
    const { findings, machine: { bus }, rom, vectorsReady } = this.#system;
    const handler = bus.read32(GEM_VECTOR);
    findings.keyInterest = "outsideAes";
    if (handler === findings.vdiHandler || !isInRom(rom, handler)) return;
    findings.aesStarted = true;
    this.#entry.link(GEM_VECTOR);
    vectorsReady.tell("aes");
  }

  /** Calls the AES behind every hook. Each of `addrin` is lent to it in guest memory. */
  *call(name: keyof typeof AES, intin: readonly number[], addrin: readonly Uint8Array[]): Routine {
    const { bus, cpu, guest, scratch } = this.#system.machine;
    const block = scratch.allocate((ARRAYS + 1) * ARRAY_BYTES);
    const lent = addrin.map((bytes) => scratch.allocate(bytes.length));
    const fillArray = (field: number, words: readonly number[]): void =>
      words.forEach((word, index) => bus.write16(bus.read32(block + field) + 2 * index, word));
    try {
      bus.fill(block, (ARRAYS + 1) * ARRAY_BYTES, 0);
      for (let array = 0; array < ARRAYS; array++) bus.write32(block + 4 * array, block + (array + 1) * ARRAY_BYTES);
      addrin.forEach((bytes, index) => bus.writeBytes(lent[index], bytes));
      fillArray(AesBlock.control, [AES[name].number, intin.length, 1, addrin.length]);
      fillArray(AesBlock.intin, intin);
      fillArray(AesBlock.addrin, lent.flatMap(long));
      cpu.d[0] = GemSelector.aes;
      cpu.d[1] = block;
      yield* guest.trap(Exception.gem, [], this.#entry.next);
    } finally {
      for (const address of [block, ...lent]) scratch.free(address);
    }
  }

  /** The number of the call, if it is the application's and for the AES. */
  #overhear(): number | undefined {
    const { findings, machine: { bus, cpu }, vectors } = this.#system;
    const number = vectors.aes.identify();
    if (number === undefined) return undefined;
    const word = (array: number, offset: number): number => bus.read16(bus.read32(cpu.d[1] + array) + offset);
    if (word(AesBlock.global, GLOBAL_APPLICATION_ID) >= FIRST_ACCESSORY) return undefined;
    if (number === AES.evnt_multi.number) findings.keyInterest = interestOf(word(AesBlock.intin, 0));
    else findings.keyInterest = WAITING_FOR_KEYS.includes(number) ? "wait" : "none";
    return number;
  }
}

function interestOf(events: number): Findings["keyInterest"] {
  if (!(events & EventFlag.keyboard)) return "none";
  return events & EventFlag.timer ? "poll" : "wait";
}
