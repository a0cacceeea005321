/** The handle of the desk, which lies behind every window. */
export const DESK = 0;
/** A slider's position and size run up to this. */
export const SLIDER_RANGE = 1000;

/** The parts that a window may have. */
export const WindowPart = {
  name: 0x1,
  closer: 0x2,
  fuller: 0x4,
  mover: 0x8,
  info: 0x10,
  sizer: 0x20,
  upArrow: 0x40,
  downArrow: 0x80,
  verticalSlider: 0x100,
  leftArrow: 0x200,
  rightArrow: 0x400,
  horizontalSlider: 0x800,
  all: 0xfff,
} as const;

/** The fields of `wind_get` and `wind_set`. */
export const WindowField = {
  kind: 1,
  name: 2,
  info: 3,
  work: 4,
  current: 5,
  previous: 6,
  full: 7,
  horizontalSlider: 8,
  verticalSlider: 9,
  top: 10,
  firstRectangle: 11,
  nextRectangle: 12,
  newDesk: 14,
  horizontalSliderSize: 15,
  verticalSliderSize: 16,
  screenBuffer: 17,
} as const;

/** The actions of `wind_update`. */
export const WindowUpdate = { end: 0, begin: 1, endMouse: 2, beginMouse: 3 } as const;

/** The fifth word of WM_ARROWED. */
export const Arrow = {
  pageUp: 0,
  pageDown: 1,
  lineUp: 2,
  lineDown: 3,
  pageLeft: 4,
  pageRight: 5,
  columnLeft: 6,
  columnRight: 7,
} as const;
