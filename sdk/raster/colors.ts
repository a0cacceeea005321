/** The pixel value of each of the VDI's sixteen colours. Black, its colour 1, has every plane set. */
const PIXEL_VALUES = [0, 15, 1, 2, 4, 6, 3, 5, 7, 8, 9, 10, 12, 14, 11, 13];
const BLACK = 1;

/** A colour that the screen does not have is black. */
export function usableColor(index: number, planes: number): number {
  return index >= 0 && index < Math.min(1 << planes, PIXEL_VALUES.length) ? index : BLACK;
}

export function pixelValue(index: number, planes: number): number {
  return PIXEL_VALUES[usableColor(index, planes)] & (1 << planes) - 1;
}

export function colorIndex(value: number, planes: number): number {
  return value === (1 << planes) - 1 ? BLACK : PIXEL_VALUES.indexOf(value);
}
