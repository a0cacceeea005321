import { Exception, vectorAddress } from "../../kernel/exceptions.ts";
import { BIOS, Device } from "../../sdk/calls/bios.ts";
import { unlessUnreadable } from "../calls/arguments.ts";
import { InputBuffer } from "../tos/bios/input-buffer.ts";
import { Entry, Slot } from "./cartridge.ts";
import { isInRom } from "./image.ts";
import type { RomSystem } from "./rom-system.ts";

const CallStack = { number: 0, device: 2, character: 5 } as const;
const KEY_BYTES = 4;
/** No key has this scancode, so a press of it ends a wait and means nothing. */
const BLANK_KEY = 0x59 << 16;

/** Listens at the tail of trap #13 for what the ROM's console prints, and for when it wants a key. */
export class RomConsole {
  readonly #system: RomSystem;
  readonly #entry: Entry;

  constructor(system: RomSystem) {
    this.#system = system;
    this.#entry = new Entry(system.machine, Slot.bios, () => {
      if (unlessUnreadable(() => this.#overhear(), "pass") === "pass") return this.#entry.passOn();
      // The ROM would spin here. Sleeping instead costs the host nothing.
      system.machine.cpu.pc = this.#entry.address;
      system.machine.cpu.sleep();
    });
  }

  get keys(): InputBuffer {
    return new InputBuffer(this.#system.machine.bus, this.#system.findings.keyboard, KEY_BYTES);
  }

  link(): void {
    this.#entry.link(vectorAddress(Exception.bios));
  }

  pressBlankKey(): void {
    this.keys.put(BLANK_KEY);
  }

  /** For when the ROM turns out not to have waited. */
  withdrawBlankKey(): void {
    this.keys.extract((key) => key === BLANK_KEY);
  }

  #overhear(): "pass" | "wait" {
    const { bus, guest } = this.#system.machine;
    const stack = guest.argumentsAddress;
    const number = bus.read16(stack + CallStack.number);
    if (number > BIOS.Bconout.number) return "pass";
    const device = bus.read16(stack + CallStack.device);
    if (number === BIOS.Bconout.number) {
      if (device === Device.console || device === Device.rawConsole) {
        this.#print(bus.read8(stack + CallStack.character));
      }
    } else if (device === Device.console && number !== BIOS.Getmpb.number && this.keys.empty) {
      this.#wantKey(number === BIOS.Bconin.number);
      if (number === BIOS.Bconin.number) return "wait";
    }
    return "pass";
  }

  #print(byte: number): void {
    const { machine: { events }, files, shell } = this.#system;
    if (!events.wants("console") || shell.preparing) return;
    events.emit({ kind: "console", bytes: [byte], stream: files.state.writingErrors ? "error" : "out" });
  }

  /** The AES looks at the keyboard all the time, so its looks count only as far as its caller cares. */
  #wantKey(waiting: boolean): void {
    const { findings: { keyInterest }, machine: { guest }, keyWanted, rom, shell } = this.#system;
    if (waiting) return keyWanted.tell("wait");
    const manner = keyInterest !== "outsideAes" && isInRom(rom, guest.returnAddress) ? keyInterest : "poll";
    if (manner !== "none" && !shell.preparing) keyWanted.tell(manner);
  }
}
