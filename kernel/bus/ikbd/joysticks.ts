import { millisecondsToCycles } from "../../clock.ts";
import { Chip, type Timebase } from "../chip.ts";
import { IKBD_COMMAND, IKBD_HEADER, JOYSTICK, keyCode, type Send, STAND_IN_KEY } from "./protocol.ts";

const HUNDREDTH = millisecondsToCycles(10);
const TENTH = millisecondsToCycles(100);
/** The fire button is reported as fast as the line can carry bytes. */
const FIRE_SAMPLE_CYCLES = 10_240;
const DIRECTIONS = 0x0f;

/** Horizontal, then vertical, as the parameters of the keycode mode come. */
const AXES = [
  { mask: JOYSTICK.left | JOYSTICK.right, back: JOYSTICK.left, keys: [STAND_IN_KEY.left, STAND_IN_KEY.right] },
  { mask: JOYSTICK.up | JOYSTICK.down, back: JOYSTICK.up, keys: [STAND_IN_KEY.up, STAND_IN_KEY.down] },
];
const FIRE_KEYS = [STAND_IN_KEY.leftButton, STAND_IN_KEY.rightButton];

interface JoysticksState {
  /** The command that chose the mode, and its parameters. */
  mode: number;
  parameters: number[];
  enabled: boolean;
  sticks: number[];
  /** For each axis in keycode mode: tenths of a second since it closed, and since its last key. */
  held: number[];
  sinceKey: number[];
}

function defaults(): JoysticksState {
  const mode = IKBD_COMMAND.joystickEvents;
  return { mode, parameters: [], enabled: true, sticks: [0, 0], held: [0, 0], sinceKey: [0, 0] };
}

/** The keyboard processor's two joysticks, in their five modes. */
export class IkbdJoysticks extends Chip<JoysticksState> {
  readonly #send: Send;
  readonly #sendSample: Send;
  readonly #tick = this.alarm((due) => this.#scan(due));

  /** `sendSample` drops what the line has no room for. */
  constructor(time: Timebase, send: Send, sendSample: Send) {
    super(time, defaults());
    this.#send = send;
    this.#sendSample = sendSample;
  }

  /** In the monitoring modes the processor attends to nothing else. */
  get monitoring(): boolean {
    const { enabled, mode } = this.state;
    return enabled && (mode === IKBD_COMMAND.monitorJoysticks || mode === IKBD_COMMAND.monitorFireButton);
  }

  reset(): void {
    this.restart(defaults());
  }

  set(port: number, stick: number): void {
    const { enabled, mode, sticks } = this.state;
    const changed = sticks[port] ^ stick;
    sticks[port] = stick;
    if (changed === 0 || !enabled) return;
    if (mode === IKBD_COMMAND.joystickEvents) this.#send(IKBD_HEADER.joystick0 + port, stick);
    if (mode !== IKBD_COMMAND.keycodeJoystick) return;
    if (changed & JOYSTICK.fire) this.#send(keyCode(FIRE_KEYS[port], (stick & JOYSTICK.fire) !== 0));
    AXES.forEach(({ mask }, axis) => {
      if (port !== 0 || !(changed & stick & mask)) return;
      this.state.held[axis] = 0;
      this.#strike(axis);
    });
  }

  /** Answers an interrogation, which sees the fire buttons even while the mouse owns them. */
  report(sticks: readonly number[]): void {
    this.#send(IKBD_HEADER.joysticks, ...sticks);
  }

  enter(mode: number, parameters: readonly number[]): void {
    Object.assign(this.state, { mode, parameters: [...parameters], enabled: true });
    this.#tick.set(this.clock.cycles + this.#scanCycles());
  }

  disable(): void {
    this.state.enabled = false;
    this.#tick.set(Infinity);
  }

  /** The command that would restore the setting that `command` changes. */
  status(command: number): number[] | undefined {
    const { enabled, mode, parameters } = this.state;
    if (command === IKBD_COMMAND.disableJoysticks) return enabled ? [] : [command];
    const asksForMode = command >= IKBD_COMMAND.joystickEvents && command <= IKBD_COMMAND.keycodeJoystick;
    return asksForMode ? [mode, ...parameters] : undefined;
  }

  #scanCycles(): number {
    const { mode, parameters } = this.state;
    if (mode === IKBD_COMMAND.monitorJoysticks) return (parameters[0] || 1) * HUNDREDTH;
    if (mode === IKBD_COMMAND.monitorFireButton) return FIRE_SAMPLE_CYCLES;
    return mode === IKBD_COMMAND.keycodeJoystick ? TENTH : Infinity;
  }

  #scan(now: number): void {
    const { mode, sticks: [first, second] } = this.state;
    this.#tick.set(now + this.#scanCycles());
    if (mode === IKBD_COMMAND.monitorFireButton) this.#sendSample(second & JOYSTICK.fire ? 0xff : 0);
    else if (mode === IKBD_COMMAND.keycodeJoystick) AXES.forEach((_, axis) => this.#repeat(axis));
    else this.#sendSample(first >> 7 << 1 | second >> 7, (first & DIRECTIONS) << 4 | second & DIRECTIONS);
  }

  #repeat(axis: number): void {
    const { parameters, sticks, held, sinceKey } = this.state;
    if (!(sticks[0] & AXES[axis].mask)) return;
    const [breakpoint, slow, fast] = [parameters[axis], parameters[2 + axis], parameters[4 + axis]];
    const interval = ++held[axis] > breakpoint ? fast : slow;
    if (++sinceKey[axis] >= interval) this.#strike(axis);
  }

  #strike(axis: number): void {
    const { back, keys } = AXES[axis];
    const key = keys[this.state.sticks[0] & back ? 0 : 1];
    this.state.sinceKey[axis] = 0;
    this.#send(keyCode(key, true), keyCode(key, false));
  }
}
