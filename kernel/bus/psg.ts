import type { Clock } from "../clock.ts";
import type { Bus } from "./bus.ts";
import { type ChipSnapshot, FLOATING } from "./chip.ts";
import type { IoDevice } from "./memory.ts";
import type { BankWiring, RegisterBank } from "./register-bank.ts";
import type { SoundListener } from "./sound/writes.ts";

/** `select` reads as the selected register. Both repeat every four bytes up to $FF88FF. */
export const PSG = { select: 0xff8800, write: 0xff8802 } as const;

export const PSG_REGISTER = { mixer: 7, volumeA: 8, volumeB: 9, volumeC: 10, portA: 14, portB: 15 } as const;

/** All are active low: a cleared `side` bit selects side 1. */
export const PORT_A = {
  side: 0x01,
  driveA: 0x02,
  driveB: 0x04,
  requestToSend: 0x08,
  dataTerminalReady: 0x10,
  strobe: 0x20,
} as const;

const WIRING: BankWiring = {
  writeBit: PSG.write - PSG.select,
  waitCycles: 1,
  bits: [0xff, 0x0f, 0xff, 0x0f, 0xff, 0x0f, 0x1f, 0xff, 0x1f, 0x1f, 0x1f, 0xff, 0xff, 0x0f, 0xff, 0xff],
};
/** The ports follow them. */
const SOUND_REGISTERS = PSG_REGISTER.portA;

interface PsgState {
  selected: number;
  registers: number[];
}

/** The YM2149's registers and ports. It makes no sound itself: `PsgSynthesizer` does, from what `onWrite` hears. */
export class Psg implements IoDevice {
  readonly #clock: Clock;
  readonly #bank: RegisterBank;
  readonly #portAChanged: (value: number, before: number) => void;
  #onWrite?: SoundListener;

  constructor(clock: Clock, bus: Bus, portAChanged: (value: number, before: number) => void) {
    this.#clock = clock;
    this.#bank = bus.mapBank(this, WIRING);
    this.#portAChanged = portAChanged;
    this.#bank.quiet = SOUND_REGISTERS;
  }

  /** Hears each write to a sound register, 0 to 13. */
  set onWrite(listener: SoundListener | undefined) {
    this.#onWrite = listener;
    this.#bank.quiet = listener ? 0 : SOUND_REGISTERS;
  }

  get selected(): number {
    return this.#bank.selected;
  }

  get registers(): ArrayLike<number> {
    return this.#bank.values;
  }

  snapshot(): ChipSnapshot<PsgState> {
    return { state: { selected: this.selected, registers: [...this.#bank.values] }, alarms: [] };
  }

  restore({ state }: ChipSnapshot<PsgState>): void {
    this.#bank.selected = state.selected;
    this.#bank.values.set(state.registers);
  }

  reset(): void {
    this.#bank.selected = 0;
    this.#bank.values.fill(0)[PSG_REGISTER.portA] = PORT_A.side | PORT_A.driveA | PORT_A.driveB;
    this.announce();
  }

  /** Tells `onWrite` what all the sound registers hold, for a listener that has missed their writes. */
  announce(): void {
    for (let register = 0; register < SOUND_REGISTERS; register++) {
      this.#onWrite?.(this.#clock.cycles, register, this.registers[register]);
    }
  }

  read8(address: number): number {
    this.#clock.spend(WIRING.waitCycles);
    return address & 3 ? FLOATING : this.registers[this.selected] ?? FLOATING;
  }

  read16(address: number): number {
    return this.read8(address) << 8 | FLOATING;
  }

  write8(address: number, value: number): void {
    const { selected, values } = this.#bank;
    this.#clock.spend(WIRING.waitCycles);
    if (!(address & WIRING.writeBit)) {
      this.#bank.selected = value;
    } else if (selected < values.length) {
      const before = values[selected];
      values[selected] = value & WIRING.bits[selected];
      if (selected < SOUND_REGISTERS) this.#onWrite?.(this.#clock.cycles, selected, values[selected]);
      else if (selected === PSG_REGISTER.portA && value !== before) this.#portAChanged(value, before);
    }
  }

  /** The chip sits on the upper half of the data bus. */
  write16(address: number, value: number): void {
    this.write8(address, value >> 8 & 0xff);
  }
}
