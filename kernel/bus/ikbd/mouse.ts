import { Chip, type Timebase } from "../chip.ts";
import { IKBD_COMMAND, IKBD_HEADER, keyCode, MOUSE_BUTTON, type Send, STAND_IN_KEY } from "./protocol.ts";

const BUTTON_ACTION = { reportPress: 0x01, reportRelease: 0x02, keys: 0x04 } as const;

/** `pressed` and `released` are bits in the absolute report, `held` in the relative one. */
const BUTTONS = [
  { mask: MOUSE_BUTTON.left, key: STAND_IN_KEY.leftButton, held: 0x02, pressed: 0x04, released: 0x08 },
  { mask: MOUSE_BUTTON.right, key: STAND_IN_KEY.rightButton, held: 0x01, pressed: 0x01, released: 0x02 },
];

const CURSOR_KEYS = [[STAND_IN_KEY.left, STAND_IN_KEY.right], [STAND_IN_KEY.up, STAND_IN_KEY.down]];

interface Axis {
  /** Motion not yet reported. */
  travel: number;
  threshold: number;
  scale: number;
  keyDistance: number;
  position: number;
  maximum: number;
}

interface MouseState {
  /** The command that chose the mode. */
  mode: number;
  enabled: boolean;
  buttonAction: number;
  originAtBottom: boolean;
  buttons: number;
  buttonHistory: number;
  axes: Axis[];
}

function defaults(): MouseState {
  return {
    mode: IKBD_COMMAND.relativeMouse,
    enabled: true,
    buttonAction: 0,
    originAtBottom: false,
    buttons: 0,
    buttonHistory: 0,
    axes: [0, 1].map(() => ({ travel: 0, threshold: 1, scale: 1, keyDistance: 1, position: 0, maximum: 0 })),
  };
}

/** The keyboard processor's mouse, in its relative, absolute and cursor-key modes. */
export class IkbdMouse extends Chip<MouseState> {
  readonly #send: Send;

  constructor(time: Timebase, send: Send) {
    super(time, defaults());
    this.#send = send;
  }

  get enabled(): boolean {
    return this.state.enabled;
  }

  /** Whether `reportMotion` would send anything. */
  get moved(): boolean {
    const { mode, axes } = this.state;
    if (mode === IKBD_COMMAND.absoluteMouse) return false;
    const step = mode === IKBD_COMMAND.relativeMouse ? "threshold" : "keyDistance";
    return axes.some((axis) => Math.abs(axis.travel) >= axis[step]);
  }

  reset(): void {
    this.restart(defaults());
  }

  move(dx: number, dy: number): void {
    const { mode, axes, originAtBottom } = this.state;
    axes[0].travel += dx;
    axes[1].travel += originAtBottom && mode !== IKBD_COMMAND.keycodeMouse ? -dy : dy;
    if (mode !== IKBD_COMMAND.absoluteMouse) return;
    for (const axis of axes) {
      axis.position = clamp(axis.position + Math.trunc(axis.travel / axis.scale), 0, axis.maximum);
      axis.travel %= axis.scale;
    }
  }

  /** Sends one report's worth of the motion so far. */
  reportMotion(): void {
    if (!this.moved) return;
    if (this.state.mode === IKBD_COMMAND.relativeMouse) return this.#reportRelative();
    this.state.axes.forEach((axis, index) => {
      if (Math.abs(axis.travel) < axis.keyDistance) return;
      const key = CURSOR_KEYS[index][axis.travel > 0 ? 1 : 0];
      axis.travel -= Math.sign(axis.travel) * axis.keyDistance;
      this.#send(keyCode(key, true), keyCode(key, false));
    });
  }

  /** Sends all the motion so far, ahead of something that happened after it. */
  flush(): void {
    while (this.moved) this.reportMotion();
  }

  setButtons(buttons: number): void {
    const state = this.state;
    const changed = state.buttons ^ buttons;
    if (changed === 0) return;
    this.flush();
    state.buttons = buttons;
    const asKeys = state.buttonAction & BUTTON_ACTION.keys || state.mode === IKBD_COMMAND.keycodeMouse;
    for (const { mask, key, pressed, released } of BUTTONS.filter((button) => changed & button.mask)) {
      state.buttonHistory |= buttons & mask ? pressed : released;
      if (asKeys) this.#send(keyCode(key, (buttons & mask) !== 0));
    }
    if (asKeys) return;
    if (state.mode === IKBD_COMMAND.relativeMouse) return this.#reportRelative();
    const actions = (changed & buttons ? BUTTON_ACTION.reportPress : 0) |
      (changed & ~buttons ? BUTTON_ACTION.reportRelease : 0);
    if (state.buttonAction & actions) this.#reportAbsolute();
  }

  command(command: number, parameters: readonly number[]): void {
    const state = this.state;
    const word = (offset: number): number => parameters[offset] << 8 | parameters[offset + 1];
    const setAxes = (setting: keyof Axis, value: (index: number) => number): void =>
      state.axes.forEach((axis, index) => axis[setting] = value(index));
    const positiveByte = (index: number): number => parameters[index] || 1;
    switch (command) {
      case IKBD_COMMAND.mouseButtonAction:
        state.buttonAction = parameters[0];
        return;
      case IKBD_COMMAND.relativeMouse:
        return this.#enter(command);
      case IKBD_COMMAND.absoluteMouse:
        setAxes("maximum", (index) => word(index * 2));
        setAxes("position", () => 0);
        return this.#enter(command);
      case IKBD_COMMAND.keycodeMouse:
        setAxes("keyDistance", positiveByte);
        return this.#enter(command);
      case IKBD_COMMAND.mouseThreshold:
        return setAxes("threshold", positiveByte);
      case IKBD_COMMAND.mouseScale:
        return setAxes("scale", positiveByte);
      case IKBD_COMMAND.interrogateMouse:
        if (state.mode === IKBD_COMMAND.absoluteMouse) this.#reportAbsolute();
        return;
      case IKBD_COMMAND.loadMousePosition:
        return setAxes("position", (index) => word(1 + index * 2));
      case IKBD_COMMAND.originAtBottom:
      case IKBD_COMMAND.originAtTop:
        state.originAtBottom = command === IKBD_COMMAND.originAtBottom;
        return;
      case IKBD_COMMAND.disableMouse:
        state.enabled = false;
        return setAxes("travel", () => 0);
    }
  }

  /** The command that would restore the setting that `command` changes. */
  status(command: number): number[] | undefined {
    const { mode, enabled, buttonAction, originAtBottom, axes } = this.state;
    switch (command) {
      case IKBD_COMMAND.mouseButtonAction:
        return [command, buttonAction];
      case IKBD_COMMAND.relativeMouse:
      case IKBD_COMMAND.absoluteMouse:
      case IKBD_COMMAND.keycodeMouse:
        if (mode === IKBD_COMMAND.absoluteMouse) return [mode, ...axes.flatMap((axis) => bytesOf(axis.maximum))];
        return mode === IKBD_COMMAND.keycodeMouse ? [mode, ...axes.map((axis) => axis.keyDistance)] : [mode];
      case IKBD_COMMAND.mouseThreshold:
        return [command, ...axes.map((axis) => axis.threshold)];
      case IKBD_COMMAND.mouseScale:
        return [command, ...axes.map((axis) => axis.scale)];
      case IKBD_COMMAND.originAtBottom:
      case IKBD_COMMAND.originAtTop:
        return [originAtBottom ? IKBD_COMMAND.originAtBottom : IKBD_COMMAND.originAtTop];
      case IKBD_COMMAND.disableMouse:
        return enabled ? [] : [command];
    }
  }

  #enter(mode: number): void {
    if (mode !== this.state.mode) this.state.axes.forEach((axis) => axis.travel = 0);
    this.state.mode = mode;
    this.state.enabled = true;
  }

  #reportRelative(): void {
    const { buttons, axes } = this.state;
    const held = BUTTONS.reduce((bits, button) => buttons & button.mask ? bits | button.held : bits, 0);
    const steps = axes.map((axis) => clamp(axis.travel, -128, 127));
    axes.forEach((axis, index) => axis.travel -= steps[index]);
    this.#send(IKBD_HEADER.relativeMouse | held, ...steps.map((step) => step & 0xff));
  }

  #reportAbsolute(): void {
    const { buttonHistory, axes } = this.state;
    this.state.buttonHistory = 0;
    this.#send(IKBD_HEADER.absoluteMouse, buttonHistory, ...axes.flatMap((axis) => bytesOf(axis.position)));
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

function bytesOf(word: number): number[] {
  return [word >> 8, word & 0xff];
}
