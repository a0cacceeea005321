import type { Clock } from "../clock.ts";
import type { EventStream } from "../events.ts";
import type { Model } from "../models.ts";
import type { Scheduler } from "../scheduler.ts";
import { ACIA, Acia } from "./acia.ts";
import { Beam } from "./beam.ts";
import { BLITTER, Blitter } from "./blitter.ts";
import type { Bus } from "./bus.ts";
import { type Chip, type ChipSnapshot, FLOATING, type Timebase } from "./chip.ts";
import { ACKNOWLEDGED } from "./decoding.ts";
import { DMA, Dma } from "./dma.ts";
import { Fdc } from "./fdc.ts";
import { FloppyDrive } from "./floppy.ts";
import { Ikbd } from "./ikbd/ikbd.ts";
import { Interrupts, LEVEL } from "./interrupts.ts";
import { JOYPADS, Joypads } from "./joypads.ts";
import type { IoDevice } from "./memory.ts";
import { Mfp } from "./mfp.ts";
import { GPIP, MFP } from "./mfp-registers.ts";
import { MEMORY_CONFIGURATION, Mmu } from "./mmu.ts";
import { RESOLUTION } from "./picture.ts";
import { PrinterPort } from "./printer.ts";
import { PORT_A, PSG, Psg, PSG_REGISTER } from "./psg.ts";
import { REAL_TIME_CLOCK, RealTimeClock } from "./real-time-clock.ts";
import { SerialPort } from "./serial-port.ts";
import { Shifter, STE_VIDEO, VIDEO } from "./shifter.ts";
import { DMA_SOUND, DmaSound } from "./sound/dma-sound.ts";
import { MICROWIRE, Microwire } from "./sound/microwire.ts";
import type { SoundListener } from "./sound/writes.ts";
import { Usart } from "./usart.ts";
import { type Pauses, Recorder } from "./video/recorder.ts";

type Monitor = "mono" | "color";

/** The CPU's pins. */
interface Processor extends Clock, Pauses {
  setInterruptLevel(level: number): void;
  acknowledge?: (level: number) => number;
  onResetInstruction?: () => void;
}

export interface ChipsOptions {
  readonly model: Model;
  readonly bus: Bus;
  readonly cpu: Processor;
  readonly scheduler: Scheduler;
  readonly events: EventStream;
  readonly monitor: Monitor;
  /** Sets the clocks at each cold reset. */
  readonly now: () => Date;
}

export interface ChipsSnapshot {
  readonly monitor: Monitor;
  readonly chips: Readonly<Record<string, ChipSnapshot<unknown>>>;
}

const AUTOVECTOR_BASE = 24;

/** Where the chips' select signals end. Addresses between the last register and here answer, with nothing. */
const LAST = { video: 0xff827f, psg: 0xff88ff } as const;
const NOTHING: IoDevice = { read8: () => FLOATING, write8: () => {} };

/** The ST's main board: every chip but the CPU, and the wires between them. */
export class Chips {
  readonly model: Model;
  readonly mmu: Mmu;
  readonly beam: Beam;
  readonly shifter: Shifter;
  readonly mfp: Mfp;
  readonly usart: Usart;
  readonly keyboardAcia: Acia;
  readonly midiAcia: Acia;
  readonly ikbd: Ikbd;
  readonly psg: Psg;
  readonly printer: PrinterPort;
  readonly serial: SerialPort;
  readonly midi: SerialPort;
  readonly floppies: readonly [FloppyDrive, FloppyDrive];
  readonly blitter?: Blitter;
  readonly realTimeClock?: RealTimeClock;
  readonly dmaSound?: DmaSound;
  readonly microwire?: Microwire;
  readonly joypads?: Joypads;
  readonly #interrupts: Interrupts;
  readonly #dma: Dma;
  readonly #fdc: Fdc;
  readonly #now: () => Date;
  #monitor: Monitor = "mono";

  constructor({ model, bus, cpu, scheduler, events, monitor, now }: ChipsOptions) {
    const time: Timebase = { clock: cpu, scheduler };
    const interrupts = this.#interrupts = new Interrupts(time, (level) => cpu.setInterruptLevel(level));
    this.model = model;
    this.#now = now;
    this.mmu = new Mmu(time, bus, model.chipSet);

    const beam = this.beam = new Beam(time, model.steVideo, {
      interrupts,
      linesFetched: (line, count, left, right) => this.shifter.linesFetched(line, count, left, right),
      frameBegun: () => this.shifter.beginFrame(),
      displayEdges: (count, cycle) => this.mfp.displayEdges(count, cycle),
      quietEdges: () => this.mfp.quietEdges,
    });
    this.shifter = new Shifter(time, model.steVideo, bus, beam, new Recorder(cpu, bus, beam), events);
    const mfp = this.mfp = new Mfp(time, interrupts, beam);
    this.monitor = monitor;

    this.serial = new SerialPort(time, () => this.usart.listen());
    this.usart = new Usart(time, mfp, this.serial);
    const aciaChanged = (): void =>
      mfp.setPin(GPIP.acia, !this.keyboardAcia.interrupting && !this.midiAcia.interrupting);
    this.ikbd = new Ikbd(time, () => this.keyboardAcia);
    this.keyboardAcia = new Acia(time, this.ikbd, aciaChanged);
    this.midi = new SerialPort(time, () => this.midiAcia.listen());
    this.midiAcia = new Acia(time, this.midi, aciaChanged);

    this.printer = new PrinterPort(time, events, (busy) => {
      mfp.setPin(GPIP.printerBusy, busy);
      if (!model.dmaSound) mfp.setTimerAInput(busy);
    });
    this.psg = new Psg(cpu, bus, (value, before) => {
      if (before & ~value & PORT_A.strobe) this.printer.strobe(this.psg.registers[PSG_REGISTER.portB]);
      this.usart.setRequestToSend(!(value & PORT_A.requestToSend));
    });

    this.floppies = [new FloppyDrive("A", events), new FloppyDrive("B", events)];
    this.#dma = new Dma(time, bus, () => this.#fdc);
    this.#fdc = new Fdc(time, {
      dma: this.#dma,
      drives: this.floppies,
      portA: () => this.psg.registers[PSG_REGISTER.portA],
      setInterrupt: (active) => mfp.setPin(GPIP.disk, !active),
    });

    if (model.blitter) {
      this.blitter = new Blitter(time, {
        memory: bus,
        willWrite: (address) => this.shifter.recorder.willWrite(address),
        setBusyPin: (high) => mfp.setPin(GPIP.blitter, high),
      });
    }
    if (model.realTimeClock) this.realTimeClock = new RealTimeClock(time);
    if (model.joypads) this.joypads = new Joypads(time);
    if (model.dmaSound) {
      this.microwire = new Microwire(time);
      this.dmaSound = new DmaSound(time, bus.ram, (active) => {
        this.#driveMonitorPin();
        mfp.setTimerAInput(active);
      });
    }

    cpu.onResetInstruction = () => this.#pullResetLine();
    cpu.acknowledge = (level) => {
      if (level === LEVEL.mfp) return mfp.acknowledge();
      beam.acknowledge(level);
      return AUTOVECTOR_BASE + level;
    };
    this.#map(bus);
  }

  get monitor(): Monitor {
    return this.#monitor;
  }

  set monitor(monitor: Monitor) {
    this.#monitor = monitor;
    this.#driveMonitorPin();
  }

  /** Lets `listener` hear every write to the sound chips, or nobody. */
  listenToSound(listener: SoundListener | undefined): void {
    for (const chip of [this.psg, this.dmaSound, this.microwire]) if (chip) chip.onWrite = listener;
  }

  /** Tells the listener what the sound chips hold, when it has missed their writes. */
  announceSound(): void {
    this.psg.announce();
    this.microwire?.announce();
  }

  reset(cold: boolean): void {
    if (cold) this.ikbd.parts.timeOfDay.setDate(this.#now());
    if (cold) this.realTimeClock?.setDate(this.#now());
    this.#pullResetLine();
    this.microwire?.reset();
    this.mmu.reset();
    this.shifter.reset(this.#monitor === "mono" ? RESOLUTION.high : RESOLUTION.low);
    this.keyboardAcia.reset();
    this.midiAcia.reset();
    this.printer.reset();
  }

  /** Disks and the printer's settings are the host's, and not part of it. */
  snapshot(): ChipsSnapshot {
    const chips = Object.entries(this.#parts()).map(([name, chip]) => [name, chip.snapshot()]);
    return { monitor: this.#monitor, chips: Object.fromEntries(chips) };
  }

  restore({ monitor, chips }: ChipsSnapshot): void {
    this.#monitor = monitor;
    for (const [name, chip] of Object.entries(this.#parts())) chip.restore(chips[name]);
    this.#interrupts.connect();
    this.mmu.connect();
    this.announceSound();
  }

  #parts(): Record<string, Pick<Chip<unknown>, "snapshot" | "restore">> {
    const { mmu, shifter, mfp, usart, keyboardAcia, midiAcia, ikbd, psg, printer, serial, midi } = this;
    const [timerA, timerB, timerC, timerD] = mfp.timers;
    const { blitter, realTimeClock, dmaSound, microwire, joypads } = this;
    const extras = Object.entries({ blitter, realTimeClock, dmaSound, microwire, joypads });
    return {
      ...Object.fromEntries(extras.filter(([, chip]) => chip)),
      ...{ interrupts: this.#interrupts, mmu, beam: this.beam, shifter, psg, printer, dma: this.#dma, fdc: this.#fdc },
      ...{ mfp, timerA, timerB, timerC, timerD, usart, serial, keyboardAcia, ikbd, ...ikbd.parts, midiAcia, midi },
    };
  }

  /** What the RESET instruction reaches. The ACIAs have no reset pin. */
  #pullResetLine(): void {
    for (const chip of [this.mfp, this.usart, this.psg, this.#dma, this.#fdc, this.ikbd]) chip.reset();
    for (const chip of [this.blitter, this.dmaSound, this.joypads]) chip?.reset();
  }

  /** On an STE, sound that plays inverts the line that tells the monitor. */
  #driveMonitorPin(): void {
    this.mfp.setPin(GPIP.monochrome, (this.#monitor !== "mono") !== (this.dmaSound?.active ?? false));
  }

  #map(bus: Bus): void {
    const mapOddBytes = (first: number, last: number, device: IoDevice): void => {
      for (let address = first; address <= last; address += 2) bus.mapIo(address, address, device);
    };
    for (const [first, last, step] of ACKNOWLEDGED[this.model.chipSet]) {
      if (step) mapOddBytes(first, last, NOTHING);
      else bus.mapIo(first, last, NOTHING);
    }
    bus.mapIo(MEMORY_CONFIGURATION, MEMORY_CONFIGURATION, this.mmu);
    mapOddBytes(VIDEO.baseHigh, VIDEO.counterLow, this.shifter);
    // The odd byte holds nothing, but a word goes the short way only to one chip.
    bus.mapIo(VIDEO.sync, VIDEO.sync + 1, this.shifter);
    if (this.model.steVideo) mapOddBytes(STE_VIDEO.baseLow, STE_VIDEO.lineWidth, this.shifter);
    bus.mapIo(VIDEO.palette, LAST.video, this.shifter);
    bus.mapIo(DMA.data, DMA.mode + 1, this.#dma);
    mapOddBytes(DMA.addressHigh, DMA.addressLow, this.#dma);
    bus.mapIo(PSG.select, LAST.psg, this.psg);
    mapOddBytes(MFP.gpip, MFP.tddr, this.mfp);
    mapOddBytes(MFP.scr, MFP.udr, this.usart);
    bus.mapIo(ACIA.keyboardControl, ACIA.keyboardData + 1, this.keyboardAcia);
    bus.mapIo(ACIA.midiControl, ACIA.midiData + 1, this.midiAcia);
    if (this.blitter) bus.mapIo(BLITTER.halftone, BLITTER.skew, this.blitter);
    if (this.realTimeClock) mapOddBytes(REAL_TIME_CLOCK.first, REAL_TIME_CLOCK.last, this.realTimeClock);
    if (this.dmaSound) bus.mapIo(DMA_SOUND.first, DMA_SOUND.mode, this.dmaSound);
    if (this.microwire) bus.mapIo(MICROWIRE.data, MICROWIRE.mask + 1, this.microwire);
    if (this.joypads) {
      bus.mapIo(JOYPADS.fire, JOYPADS.lines + 1, this.joypads);
      mapOddBytes(JOYPADS.paddles, JOYPADS.paddles + 6, this.joypads);
      bus.mapIo(JOYPADS.lightPen, JOYPADS.lightPen + 3, this.joypads);
    }
  }
}
