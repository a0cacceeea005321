/** The ST's three screens. */
import { type Canvas, canvasOn, interleaved, WriteMode } from "./raster/bitmap.ts";

export const SCREEN_SIZE = 32000;
export const Resolution = { low: 0, medium: 1, high: 2 } as const;
/** By resolution. */
export const SCREEN_FORMATS = [
  { width: 320, height: 200, planes: 4 },
  { width: 640, height: 200, planes: 2 },
  { width: 640, height: 400, planes: 1 },
] as const;

/** For the rasteriser to draw on a screen's bytes. */
export function screenCanvas(bytes: Uint8Array, resolution: number): Canvas {
  const { width, height, planes } = SCREEN_FORMATS[resolution];
  const memory = new DataView(bytes.buffer, bytes.byteOffset, SCREEN_SIZE);
  const bounds = { left: 0, top: 0, right: width - 1, bottom: height - 1 };
  return canvasOn(interleaved(memory, 0, planes, SCREEN_SIZE / height), bounds, WriteMode.replace);
}
