/** The keyboard processor's commands. */
export const IKBD_COMMAND = {
  mouseButtonAction: 0x07,
  relativeMouse: 0x08,
  absoluteMouse: 0x09,
  keycodeMouse: 0x0a,
  mouseThreshold: 0x0b,
  mouseScale: 0x0c,
  interrogateMouse: 0x0d,
  loadMousePosition: 0x0e,
  originAtBottom: 0x0f,
  originAtTop: 0x10,
  resume: 0x11,
  disableMouse: 0x12,
  pause: 0x13,
  joystickEvents: 0x14,
  joystickInterrogation: 0x15,
  interrogateJoysticks: 0x16,
  monitorJoysticks: 0x17,
  monitorFireButton: 0x18,
  keycodeJoystick: 0x19,
  disableJoysticks: 0x1a,
  setClock: 0x1b,
  readClock: 0x1c,
  loadMemory: 0x20,
  readMemory: 0x21,
  execute: 0x22,
  reset: 0x80,
} as const;

/** Added to a command that sets something, asks for that setting. */
export const STATUS_INQUIRY = 0x80;
/** The second byte of the reset command. */
export const RESET_CONFIRMATION = 0x01;
/** What the processor answers to a reset: its version. */
export const SELF_TEST_PASSED = 0xf1;

/** How many bytes follow each command that takes any. */
export const PARAMETER_COUNTS: Readonly<Record<number, number>> = {
  [IKBD_COMMAND.mouseButtonAction]: 1,
  [IKBD_COMMAND.absoluteMouse]: 4,
  [IKBD_COMMAND.keycodeMouse]: 2,
  [IKBD_COMMAND.mouseThreshold]: 2,
  [IKBD_COMMAND.mouseScale]: 2,
  [IKBD_COMMAND.loadMousePosition]: 5,
  [IKBD_COMMAND.monitorJoysticks]: 1,
  [IKBD_COMMAND.keycodeJoystick]: 6,
  [IKBD_COMMAND.setClock]: 6,
  [IKBD_COMMAND.loadMemory]: 3,
  [IKBD_COMMAND.readMemory]: 2,
  [IKBD_COMMAND.execute]: 2,
  [IKBD_COMMAND.reset]: 1,
};

/** The first byte of each report. `relativeMouse` carries the buttons in its low bits: 2 for left, 1 for right. */
export const IKBD_HEADER = {
  status: 0xf6,
  absoluteMouse: 0xf7,
  relativeMouse: 0xf8,
  clock: 0xfc,
  joysticks: 0xfd,
  joystick0: 0xfe,
  joystick1: 0xff,
} as const;

export const KEY_RELEASED = 0x80;

/** The keys that the mouse and the joysticks can stand in for. */
export const STAND_IN_KEY = { up: 0x48, left: 0x4b, right: 0x4d, down: 0x50, leftButton: 0x74, rightButton: 0x75 };

/** The buttons as the host gives them. */
export const MOUSE_BUTTON = { left: 0x01, right: 0x02 } as const;
export const JOYSTICK = { up: 0x01, down: 0x02, left: 0x04, right: 0x08, fire: 0x80 } as const;

/** Queues bytes for the guest. */
export type Send = (...bytes: number[]) => void;

export function keyCode(scancode: number, down: boolean): number {
  return down ? scancode : scancode | KEY_RELEASED;
}
