/** The bits of `evnt_multi`. */
export const AesEvent = { key: 0x1, button: 0x2, area1: 0x4, area2: 0x8, message: 0x10, timer: 0x20 } as const;
export const MouseButton = { left: 1, right: 2 } as const;
/** Added to the clicks of a button event, it waits for the buttons to be in any state but the given one. */
export const ANY_OTHER_STATE = 0x100;

/** A message is eight words: its type, its sender, the length of what follows it, and five that its type explains. */
export const MESSAGE_BYTES = 16;

export const Message = {
  MN_SELECTED: 10,
  WM_REDRAW: 20,
  WM_TOPPED: 21,
  WM_CLOSED: 22,
  WM_FULLED: 23,
  WM_ARROWED: 24,
  WM_HSLID: 25,
  WM_VSLID: 26,
  WM_SIZED: 27,
  WM_MOVED: 28,
  AC_OPEN: 40,
  AC_CLOSE: 41,
} as const;

/** The shapes of `graf_mouse`. */
export const MouseShape = {
  arrow: 0,
  textCursor: 1,
  busy: 2,
  pointingHand: 3,
  flatHand: 4,
  thinCross: 5,
  thickCross: 6,
  outlineCross: 7,
  userDefined: 255,
  hide: 256,
  show: 257,
} as const;

/** The array in which the AES tells a program about itself. */
export const AesGlobal = {
  version: 0,
  applications: 2,
  id: 4,
  private: 6,
  trees: 10,
  resource: 14,
  resourceLength: 18,
  planes: 20,
  size: 30,
} as const;
