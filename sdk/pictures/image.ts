/** Pictures as the views' `Bitmap` takes them. */
import type { Image } from "../views/types.ts";
import { colorAt, type Picture, truePicture } from "./picture.ts";

const VIEW = { width: 640, height: 400 } as const;
/** Cycles count their delay in these. */
const TICKS_PER_SECOND = 60;

/** The colours after they have cycled for some milliseconds. */
export function cycledColors({ colors = [], cycles }: Picture, milliseconds: number): number[] {
  const cycled = [...colors];
  for (const { first, last, direction, delay } of cycles) {
    const run = cycled.slice(first, last + 1);
    const steps = Math.floor(milliseconds * TICKS_PER_SECOND / 1000 / delay) % run.length;
    run.forEach((color, index) => cycled[first + (index + direction * steps + run.length) % run.length] = color);
  }
  return cycled;
}

/** The milliseconds from that moment until a colour next moves. `Infinity` if none ever does. */
export function untilNextStep({ cycles }: Picture, milliseconds: number): number {
  const periods = cycles.map(({ delay }) => delay * 1000 / TICKS_PER_SECOND);
  return Math.ceil(Math.min(...periods.map((period) => period - milliseconds % period)));
}

export function imageOf(picture: Picture, milliseconds = 0): Image {
  const { width, height, pixels, colors } = picture;
  const palette = colors && cycledColors(picture, milliseconds).map((rgb) => `#${rgb.toString(16).padStart(6, "0")}`);
  return { width, height, pixels, palette };
}

/** A picture that has the screen's shape: this one if it does, else a copy that is scaled to fit and framed in black. */
export function fittedToScreen(picture: Picture): Picture {
  const { width, height } = picture;
  if ([VIEW.width, VIEW.width / 2].includes(width) && [VIEW.height, VIEW.height / 2].includes(height)) return picture;
  // The TT's low resolution, 320 by 480, has pixels twice as wide as they are high.
  const aspect = width === 320 && height === 480 ? 2 : 1;
  const scale = Math.min(VIEW.width / width / aspect, VIEW.height / height);
  return truePicture(VIEW.width, VIEW.height, (viewX, viewY) => {
    const x = Math.floor((viewX - VIEW.width / 2) / scale / aspect + width / 2);
    const y = Math.floor((viewY - VIEW.height / 2) / scale + height / 2);
    return x >= 0 && x < width && y >= 0 && y < height ? colorAt(picture, x, y) : 0;
  });
}
