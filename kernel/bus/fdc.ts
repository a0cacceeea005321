import { millisecondsToCycles } from "../clock.ts";
import { Chip, type Timebase } from "./chip.ts";
import type { DiskController, Dma } from "./dma.ts";
import { commandKind, FDC_COMMAND, FDC_FLAG, FDC_REGISTER, FDC_STATUS } from "./fdc-registers.ts";
import { type FloppyDrive, SECTOR_SIZE } from "./floppy.ts";
import { PORT_A } from "./psg.ts";
import { DATA_FIELD_BYTES, decodeTrack, encodeTrack, endOfId, idField, TRACK_BYTES } from "./track.ts";

const BYTE_CYCLES = 256;
const TURN = TRACK_BYTES * BYTE_CYCLES;
const SPIN_UP = 6 * TURN;
const SEARCH_LIMIT = 5 * TURN;
const MOTOR_RUN_ON = 9 * TURN;
const INDEX_PULSE = millisecondsToCycles(4);
const SETTLE = millisecondsToCycles(15);
const STEP_TIMES = [6, 12, 2, 3].map(millisecondsToCycles);
const COMMAND_LATENCY = millisecondsToCycles(0.1);
/** A disk on its way in or out trips the write-protect sensor, which is all that TOS has to notice a change by. */
const DISK_CHANGE = millisecondsToCycles(700);
const LAST_HEAD_POSITION = 85;
const RESTORE_STEP_LIMIT = 255;

/** What happens when the alarm rings. */
type Phase = "begin" | "verify" | "search" | "transfer" | "notFound" | "index" | "motorOff";

interface FdcState {
  command: number;
  status: number;
  track: number;
  sector: number;
  data: number;
  phase: Phase;
  stepDirection: number;
  showsHeadStatus: boolean;
  /** An immediate interrupt outlasts status reads, until the next command. */
  interruptForced: boolean;
  /** For each drive. */
  heads: number[];
  changingUntil: number[];
}

export interface FdcWiring {
  readonly dma: Dma;
  readonly drives: readonly FloppyDrive[];
  /** The YM2149's port A, which selects drive and side. */
  portA(): number;
  setInterrupt(active: boolean): void;
}

/** The WD1772 and the mechanics of its drives, at their true speed. A sector's bytes move when its end passes the head. */
export class Fdc extends Chip<FdcState> implements DiskController {
  readonly #wiring: FdcWiring;
  readonly #alarm = this.alarm(() => this.#proceed());

  constructor(time: Timebase, wiring: FdcWiring) {
    super(time, {
      command: 0,
      status: 0,
      track: 0,
      sector: 1,
      data: 0,
      phase: "motorOff",
      stepDirection: 1,
      showsHeadStatus: true,
      interruptForced: false,
      heads: [0, 0],
      changingUntil: [0, 0],
    });
    this.#wiring = wiring;
    wiring.drives.forEach((drive, unit) => {
      drive.onChange = () => this.state.changingUntil[unit] = this.clock.cycles + DISK_CHANGE;
    });
  }

  reset(): void {
    this.restart({ ...this.state, status: 0, sector: 1, showsHeadStatus: true, interruptForced: false });
    this.#wiring.setInterrupt(false);
  }

  readRegister(register: number): number {
    const state = this.state;
    if (register === FDC_REGISTER.track) return state.track;
    if (register === FDC_REGISTER.sector) return state.sector;
    if (register === FDC_REGISTER.data) return state.data;
    if (!state.interruptForced) this.#wiring.setInterrupt(false);
    return state.status | (state.showsHeadStatus ? this.#headStatus() : 0);
  }

  writeRegister(register: number, value: number): void {
    const state = this.state;
    if (register === FDC_REGISTER.track) state.track = value;
    else if (register === FDC_REGISTER.sector) state.sector = value;
    else if (register === FDC_REGISTER.data) state.data = value;
    else if (commandKind(value) === FDC_COMMAND.forceInterrupt) this.#abort(value);
    else if (!(state.status & FDC_STATUS.busy)) this.#accept(value);
  }

  /** The selected drive's number, or -1. */
  get #unit(): number {
    const port = this.#wiring.portA();
    return !(port & PORT_A.driveA) ? 0 : !(port & PORT_A.driveB) ? 1 : -1;
  }

  get #drive(): FloppyDrive | undefined {
    return this.#wiring.drives[this.#unit];
  }

  get #head(): number {
    return this.state.heads[this.#unit];
  }

  get #side(): number {
    return this.#wiring.portA() & PORT_A.side ? 0 : 1;
  }

  /** How many sectors pass under the head. */
  get #sectors(): number {
    const disk = this.#drive?.disk;
    return disk && this.#head < disk.tracks && this.#side < disk.sides ? disk.sectorsPerTrack : 0;
  }

  #headStatus(): number {
    if (!this.#drive) return 0;
    const { disk } = this.#drive;
    const now = this.clock.cycles;
    const turning = (this.state.status & FDC_STATUS.motorOn) !== 0;
    const sensorTripped = !disk || disk.writeProtected || now < this.state.changingUntil[this.#unit];
    return (this.#head === 0 ? FDC_STATUS.trackZero : 0) | (turning ? FDC_STATUS.spunUp : 0) |
      (disk && turning && now % TURN < INDEX_PULSE ? FDC_STATUS.index : 0) |
      (sensorTripped ? FDC_STATUS.writeProtected : 0);
  }

  #accept(command: number): void {
    const state = this.state;
    const spinning = state.status & FDC_STATUS.motorOn || command & FDC_FLAG.noSpinUp;
    state.command = command;
    state.status = FDC_STATUS.motorOn | FDC_STATUS.busy;
    state.showsHeadStatus = command < FDC_COMMAND.readSector;
    state.interruptForced = false;
    this.#wiring.setInterrupt(false);
    this.#after(spinning ? COMMAND_LATENCY : SPIN_UP, "begin");
  }

  #abort(command: number): void {
    const state = this.state;
    if (!(state.status & FDC_STATUS.busy)) {
      state.showsHeadStatus = true;
      state.status &= FDC_STATUS.motorOn;
    }
    state.status &= ~FDC_STATUS.busy;
    state.interruptForced = (command & FDC_FLAG.interruptNow) !== 0;
    this.#wiring.setInterrupt(state.interruptForced);
    if (command & FDC_FLAG.interruptAtIndex) this.#after(this.#until(0), "index");
    else this.#after(MOTOR_RUN_ON, "motorOff");
  }

  #proceed(): void {
    const state = this.state;
    switch (state.phase) {
      case "begin":
        if (state.showsHeadStatus) return this.#moveHead();
        return this.#after(state.command & FDC_FLAG.settle ? SETTLE : 0, "search");
      case "verify":
        if (!(state.command & FDC_FLAG.verify) || this.#onTrack()) return this.#finish(0);
        return this.#after(SEARCH_LIMIT, "notFound");
      case "search":
        return this.#search();
      case "transfer":
        return this.#transfer();
      case "notFound":
        return this.#finish(FDC_STATUS.notFound);
      case "index":
        if (this.#drive?.disk) this.#wiring.setInterrupt(true);
        return this.#after(TURN, "index");
      case "motorOff":
        state.status &= ~FDC_STATUS.motorOn;
    }
  }

  #moveHead(): void {
    const state = this.state;
    const kind = commandKind(state.command);
    let steps = kind === FDC_COMMAND.stepIn ? 1 : kind === FDC_COMMAND.stepOut ? -1 : state.stepDirection;
    if (kind === FDC_COMMAND.restore) {
      if (!this.#drive) return this.#after(RESTORE_STEP_LIMIT * this.#stepTime(), "notFound");
      steps = -this.#head;
      state.track = 0;
    } else if (kind === FDC_COMMAND.seek) {
      steps = state.data - state.track;
      state.track = state.data;
    } else if (state.command & FDC_FLAG.updateTrack) {
      state.track = state.track + steps & 0xff;
    }
    state.stepDirection = Math.sign(steps) || state.stepDirection;
    if (this.#drive) state.heads[this.#unit] = Math.max(0, Math.min(LAST_HEAD_POSITION, this.#head + steps));
    this.#after(Math.abs(steps) * this.#stepTime() + (state.command & FDC_FLAG.verify ? SETTLE : 0), "verify");
  }

  #search(): void {
    const { command, sector } = this.state;
    const kind = commandKind(command);
    const disk = this.#drive?.disk;
    // With no disk there are no index pulses to give up by: the command lasts until software ends it.
    if (!disk) return this.#after(TURN, "search");
    const writes = kind === FDC_COMMAND.writeSector || kind === FDC_COMMAND.writeTrack;
    if (writes && disk.writeProtected) return this.#finish(FDC_STATUS.writeProtected);
    if (kind >= FDC_COMMAND.readTrack) return this.#after(this.#until(0) + TURN, "transfer");
    if (kind === FDC_COMMAND.readAddress && this.#sectors > 0) {
      this.state.data = this.#nextSector();
      return this.#after(this.#untilId(this.state.data), "transfer");
    }
    if (!this.#onTrack() || sector < 1 || sector > this.#sectors) return this.#after(SEARCH_LIMIT, "notFound");
    this.#after(this.#untilId(sector) + DATA_FIELD_BYTES * BYTE_CYCLES, "transfer");
  }

  #transfer(): void {
    const state = this.state;
    const { dma } = this.#wiring;
    const [drive, head, side] = [this.#drive, this.#head, this.#side];
    if (!drive) return this.#finish(FDC_STATUS.notFound);
    const read = (sector: number): Uint8Array | undefined => drive.readSector(head, side, sector);
    switch (commandKind(state.command)) {
      case FDC_COMMAND.readSector: {
        const bytes = read(state.sector);
        if (bytes) dma.store(bytes);
        return this.#endSector(bytes !== undefined);
      }
      case FDC_COMMAND.writeSector:
        return this.#endSector(drive.writeSector(head, side, state.sector, dma.fetch(SECTOR_SIZE)));
      case FDC_COMMAND.readAddress:
        dma.store(idField(head, side, state.data));
        state.sector = head;
        return this.#finish(0);
      case FDC_COMMAND.readTrack: {
        const sectors = Array.from({ length: this.#sectors }, (_, index) => read(index + 1) ?? []);
        dma.store(encodeTrack(head, side, sectors.map((bytes) => Uint8Array.from(bytes))));
        return this.#finish(0);
      }
      default:
        this.#finish(drive.formatTrack(head, side, decodeTrack(dma.fetch(TRACK_BYTES))) ? 0 : FDC_STATUS.notFound);
    }
  }

  #endSector(succeeded: boolean): void {
    if (!succeeded) return this.#finish(FDC_STATUS.notFound);
    if (!(this.state.command & FDC_FLAG.multiple)) return this.#finish(0);
    this.state.sector = this.state.sector + 1 & 0xff;
    this.#search();
  }

  #finish(errors: number): void {
    this.state.status = FDC_STATUS.motorOn | errors;
    this.#wiring.setInterrupt(true);
    this.#after(MOTOR_RUN_ON, "motorOff");
  }

  #after(cycles: number, phase: Phase): void {
    this.state.phase = phase;
    this.#alarm.set(this.clock.cycles + cycles);
  }

  #stepTime(): number {
    return STEP_TIMES[this.state.command & FDC_FLAG.stepRate];
  }

  #onTrack(): boolean {
    return this.#sectors > 0 && this.state.track === this.#head;
  }

  /** Cycles until the byte `offset` bytes after the index hole next comes by. */
  #until(offset: number): number {
    return TURN - (this.clock.cycles + TURN - offset * BYTE_CYCLES) % TURN;
  }

  #untilId(sector: number): number {
    return this.#until(endOfId(sector, this.#sectors));
  }

  #nextSector(): number {
    const waits = Array.from({ length: this.#sectors }, (_, index) => this.#untilId(index + 1));
    return waits.indexOf(Math.min(...waits)) + 1;
  }
}
