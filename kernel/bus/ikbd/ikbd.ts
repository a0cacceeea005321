import { millisecondsToCycles } from "../../clock.ts";
import { Chip, type Timebase } from "../chip.ts";
import { NO_BYTE, type SerialPeer } from "../serial-port.ts";
import { IkbdJoysticks } from "./joysticks.ts";
import { IkbdMouse } from "./mouse.ts";
import {
  IKBD_COMMAND,
  IKBD_HEADER,
  JOYSTICK,
  keyCode,
  MOUSE_BUTTON,
  PARAMETER_COUNTS,
  RESET_CONFIRMATION,
  SELF_TEST_PASSED,
  STATUS_INQUIRY,
} from "./protocol.ts";
import { TimeOfDay } from "./time-of-day.ts";

const SELF_TEST_CYCLES = millisecondsToCycles(62);
const STATUS_BYTES = 7;
const RAM_START = 0x80;
const RAM_SIZE = 0x80;

interface IkbdState {
  output: number[];
  /** The bytes left of each report in `output`. A pause waits for the end of a report that has begun. */
  reportLengths: number[];
  midReport: boolean;
  command: number[];
  paused: boolean;
  /** Port 0 takes the mouse or a joystick, and the processor believes what the last command implied. */
  mouseInPort0: boolean;
  buttons: number;
  sticks: number[];
  ram: number[];
}

function defaults(): IkbdState {
  return {
    output: [],
    reportLengths: [],
    midReport: false,
    command: [],
    paused: false,
    mouseInPort0: true,
    buttons: 0,
    sticks: [0, 0],
    ram: new Array<number>(RAM_SIZE).fill(0),
  };
}

/** The keyboard's end of the line to its ACIA. */
export interface IkbdLine {
  readonly receiving: boolean;
  listen(): void;
}

/** The keyboard processor, by its documented commands. Programs can be loaded into it but do not run. */
export class Ikbd extends Chip<IkbdState> implements SerialPeer {
  readonly parts: { readonly mouse: IkbdMouse; readonly joysticks: IkbdJoysticks; readonly timeOfDay: TimeOfDay };
  readonly #line: () => IkbdLine;
  readonly #selfTest = this.alarm(() => this.#line().listen());

  constructor(time: Timebase, line: () => IkbdLine) {
    super(time, defaults());
    this.#line = line;
    const send = (...bytes: number[]): void => this.#queue(bytes);
    const sendNow = (...bytes: number[]): void => {
      this.#queue(bytes);
      line().listen();
    };
    const sendSample = (...bytes: number[]): void => {
      if (!this.state.paused && this.state.output.length === 0) sendNow(...bytes);
    };
    const joysticks = new IkbdJoysticks(time, sendNow, sendSample);
    this.parts = { mouse: new IkbdMouse(time, send), joysticks, timeOfDay: new TimeOfDay(time) };
  }

  /** True when nothing waits to be sent to the guest, or to be read by it. */
  get idle(): boolean {
    return this.state.output.length === 0 && !this.parts.mouse.moved && !this.#line().receiving;
  }

  reset(): void {
    this.restart(defaults());
    this.parts.mouse.reset();
    this.parts.joysticks.reset();
  }

  key(scancode: number, down: boolean): void {
    if (this.parts.joysticks.monitoring) return;
    this.parts.mouse.flush();
    this.#queue([keyCode(scancode & 0x7f, down)]);
    this.#line().listen();
  }

  /** Moves the mouse, then sets its buttons; see `MOUSE_BUTTON`. */
  mouse(dx: number, dy: number, buttons: number): void {
    this.state.buttons = buttons & (MOUSE_BUTTON.left | MOUSE_BUTTON.right);
    if (this.#mouseActive()) this.parts.mouse.move(dx, dy);
    this.#scanPorts();
  }

  /** See `JOYSTICK`. Games use port 1; port 0 is the mouse's. */
  joystick(port: 0 | 1, state: number): void {
    this.state.sticks[port] = state & 0x8f;
    this.#scanPorts();
  }

  nextByte(): number {
    const state = this.state;
    if (!state.midReport && (state.paused || this.#selfTest.due !== Infinity)) return NO_BYTE;
    if (state.output.length === 0) this.parts.mouse.reportMotion();
    if (state.output.length === 0) return NO_BYTE;
    state.midReport = --state.reportLengths[0] > 0;
    if (!state.midReport) state.reportLengths.shift();
    return state.output.shift()!;
  }

  accept(byte: number): void {
    this.state.command.push(byte);
    const [command, ...parameters] = this.state.command;
    const data = command === IKBD_COMMAND.loadMemory ? parameters[2] ?? 0 : 0;
    if (parameters.length < (PARAMETER_COUNTS[command] ?? 0) + data) return;
    this.state.command = [];
    this.state.paused = command === IKBD_COMMAND.pause;
    this.#execute(command, parameters);
    this.#line().listen();
  }

  #execute(command: number, parameters: readonly number[]): void {
    const { mouse, joysticks, timeOfDay } = this.parts;
    const state = this.state;
    const ramOffset = (parameters[0] << 8 | parameters[1]) - RAM_START;
    switch (command) {
      case IKBD_COMMAND.reset:
        if (parameters[0] !== RESET_CONFIRMATION) return;
        this.reset();
        this.#selfTest.set(this.clock.cycles + SELF_TEST_CYCLES);
        return this.#queue([SELF_TEST_PASSED]);
      case IKBD_COMMAND.relativeMouse:
      case IKBD_COMMAND.absoluteMouse:
      case IKBD_COMMAND.keycodeMouse:
        state.mouseInPort0 = true;
        if (joysticks.monitoring) joysticks.enter(IKBD_COMMAND.joystickEvents, []);
        return mouse.command(command, parameters);
      case IKBD_COMMAND.joystickEvents:
      case IKBD_COMMAND.joystickInterrogation:
      case IKBD_COMMAND.monitorJoysticks:
      case IKBD_COMMAND.monitorFireButton:
      case IKBD_COMMAND.keycodeJoystick:
        state.mouseInPort0 = false;
        return joysticks.enter(command, parameters);
      case IKBD_COMMAND.interrogateJoysticks:
        return joysticks.report(this.#sticksWithButtons());
      case IKBD_COMMAND.disableJoysticks:
        return joysticks.disable();
      case IKBD_COMMAND.setClock:
        return timeOfDay.write(parameters);
      case IKBD_COMMAND.readClock:
        return this.#queue([IKBD_HEADER.clock, ...timeOfDay.read()]);
      case IKBD_COMMAND.loadMemory:
        state.ram = state.ram.map((byte, offset) =>
          offset < ramOffset ? byte : parameters[3 + offset - ramOffset] ?? byte
        );
        return;
      case IKBD_COMMAND.readMemory:
        return this.#reportStatus([IKBD_COMMAND.loadMemory, ...state.ram.slice(ramOffset < 0 ? RAM_SIZE : ramOffset)]);
      default:
        if (!(command & STATUS_INQUIRY)) return mouse.command(command, parameters);
        return this.#reportStatus(mouse.status(command - STATUS_INQUIRY) ?? joysticks.status(command - STATUS_INQUIRY));
    }
  }

  #reportStatus(status: readonly number[] | undefined): void {
    if (!status || this.parts.joysticks.monitoring) return;
    this.#queue([IKBD_HEADER.status, ...Array.from({ length: STATUS_BYTES }, (_, index) => status[index] ?? 0)]);
  }

  #queue(report: readonly number[]): void {
    this.state.output.push(...report);
    this.state.reportLengths.push(report.length);
  }

  #mouseActive(): boolean {
    return this.state.mouseInPort0 && this.parts.mouse.enabled;
  }

  /** The left mouse button and joystick 0's fire button are one wire; so are the right one and joystick 1's. */
  #sticksWithButtons(): number[] {
    return this.state.sticks.map((stick, port) => this.state.buttons >> port & 1 ? stick | JOYSTICK.fire : stick);
  }

  #scanPorts(): void {
    const { mouse, joysticks } = this.parts;
    const [first, second] = this.#sticksWithButtons();
    const mouseActive = this.#mouseActive();
    if (mouseActive) mouse.setButtons(first >> 7 | second >> 7 << 1);
    if (!this.state.mouseInPort0) joysticks.set(0, first);
    joysticks.set(1, mouseActive ? second & ~JOYSTICK.fire : second);
    this.#line().listen();
  }
}
