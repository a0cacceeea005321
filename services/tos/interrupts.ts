import { MFP_CHANNEL } from "../../kernel/bus/mfp-registers.ts";
import { Exception, StatusBit, vectorAddress } from "../../kernel/exceptions.ts";
import type { Machine } from "../../kernel/machine.ts";
import type { Routine } from "../../kernel/routines.ts";
import { SystemVariable } from "../../sdk/system-variables.ts";
import type { Bios } from "./bios/bios.ts";
import { Timer } from "./bios/mfp.ts";
import type { Firmware } from "./firmware.ts";
import type { Screen } from "./xbios/screen.ts";

/** 2,457,600 Hz divided by 64 and by 192 is 200 Hz. */
const SYSTEM_TIMER = { mode: 5, count: 192 } as const;
const TICKS_PER_CALL = 4;
const MILLISECONDS_PER_CALL = 20;
const VBL_SLOTS = 8;
const NO_DUMP = 0xffff;

/** The system's heartbeat: the vertical blank with its queue, and the 200 Hz timer. Each is cheap while nothing is hooked. */
export class Interrupts {
  readonly #hbl: number;
  readonly #vbl: number;
  readonly #timer: number;
  #ticks = 0;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    private readonly bios: Bios,
    private readonly screen: Screen,
  ) {
    this.#hbl = firmware.interrupt(() => this.#maskHorizontalBlank());
    this.#vbl = firmware.interrupt(() => this.#verticalBlank());
    this.#timer = firmware.interrupt(() => this.#timerTick());
  }

  reset(): void {
    const { bus } = this.machine;
    this.#ticks = 0;
    bus.write32(vectorAddress(Exception.hbl), this.#hbl);
    bus.write32(vectorAddress(Exception.vbl), this.#vbl);
    bus.write16(SystemVariable.vblsem, 1);
    bus.write16(SystemVariable.nvbls, VBL_SLOTS);
    bus.write32(SystemVariable._vblqueue, SystemVariable._vbl_list);
    bus.write16(SystemVariable._dumpflg, NO_DUMP);
    bus.write16(SystemVariable._timr_ms, MILLISECONDS_PER_CALL);
    this.bios.mfp.startTimer(Timer.c, SYSTEM_TIMER.mode, SYSTEM_TIMER.count);
    this.bios.mfp.install(MFP_CHANNEL.timerC, this.#timer);
  }

  /** A program that lets every line's interrupt through by mistake has its mask raised for it. */
  #maskHorizontalBlank(): void {
    const { bus, cpu } = this.machine;
    const sr = bus.read16(cpu.a[7]);
    if ((sr & StatusBit.interruptMask) === 0) bus.write16(cpu.a[7], sr | StatusBit.hblMasked);
  }

  #count(variable: number): void {
    this.machine.bus.write32(variable, this.machine.bus.read32(variable) + 1);
  }

  #verticalBlank(): Routine | void {
    const { bus } = this.machine;
    this.#count(SystemVariable._frclock);
    if (bus.read16(SystemVariable.vblsem) << 16 <= 0) return;
    this.#count(SystemVariable._vbclock);
    this.bios.console.cursor.blink();
    this.screen.applyRequests();
    const queue = bus.read32(SystemVariable._vblqueue);
    let slot = bus.read16(SystemVariable.nvbls);
    while (slot > 0 && this.firmware.isIdle(bus.read32(queue + 4 * (slot - 1)))) slot--;
    if (slot > 0 || bus.read16(SystemVariable._dumpflg) === 0) return this.#runQueue(queue, slot);
  }

  *#runQueue(queue: number, slots: number): Routine {
    const { bus } = this.machine;
    const { vblsem, _dumpflg, dump_vec } = SystemVariable;
    bus.write16(vblsem, bus.read16(vblsem) - 1);
    try {
      for (let slot = queue; slot < queue + 4 * slots; slot += 4) {
        if (bus.read32(slot) !== 0) yield* this.firmware.callVector(slot);
      }
      if (bus.read16(_dumpflg) !== 0) return;
      yield* this.firmware.callVector(dump_vec);
      bus.write16(_dumpflg, NO_DUMP);
    } finally {
      bus.write16(vblsem, bus.read16(vblsem) + 1);
    }
  }

  #timerTick(): Routine | void {
    const { bios, firmware, machine: { bus } } = this;
    this.#count(SystemVariable._hz_200);
    if (++this.#ticks === TICKS_PER_CALL) {
      this.#ticks = 0;
      bios.sound.tick();
      bios.acias.keyboard.tick();
      const hooked = !firmware.isIdle(bus.read32(SystemVariable.etv_timer));
      if (hooked || bios.soundsDue.size > 0 || bios.acias.keysAreAsking) return this.#callTimerHooks();
    }
    bios.mfp.endInterrupt(MFP_CHANNEL.timerC);
  }

  *#callTimerHooks(): Routine {
    const { bios, firmware, machine: { bus } } = this;
    try {
      for (const hook of [...bios.soundsDue]) {
        bios.soundsDue.delete(hook);
        yield* firmware.callVector(hook);
      }
      yield* bios.acias.actOnKeys();
      yield* firmware.callVector(SystemVariable.etv_timer, [bus.read16(SystemVariable._timr_ms)]);
    } finally {
      bios.mfp.endInterrupt(MFP_CHANNEL.timerC);
    }
  }
}
