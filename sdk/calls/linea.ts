import { call } from "./table.ts";

/** The opcodes $A000 to $A00F. Their inputs are registers and Line-A's variables. */
export const LINEA = {
  init: call(0x0),
  putPixel: call(0x1),
  getPixel: call(0x2),
  line: call(0x3),
  horizontalLine: call(0x4),
  filledRectangle: call(0x5),
  filledPolygon: call(0x6),
  bitBlt: call(0x7),
  textBlt: call(0x8),
  showMouse: call(0x9),
  hideMouse: call(0xa),
  transformMouse: call(0xb),
  undrawSprite: call(0xc),
  drawSprite: call(0xd),
  copyRaster: call(0xe),
  seedFill: call(0xf),
} as const;
