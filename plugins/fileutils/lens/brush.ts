/** Lens's one trick: a brush that is not a copy, but a place in the picture. */
import type { Picture } from "trapline/sdk/pictures/picture.ts";
import type { Rectangle } from "trapline/sdk/raster/bitmap.ts";

/** Copies what is now in `source` so that its bottom right corner lands on a pixel. What falls outside is dropped. */
export function stamped(picture: Picture, source: Rectangle, cornerX: number, cornerY: number): Picture {
  const { width, height } = picture, pixels = picture.pixels.slice();
  const across = cornerX - source.right, down = cornerY - source.bottom;
  const left = Math.max(source.left, -across), right = Math.min(source.right, width - 1 - across);
  for (let y = Math.max(source.top, -down); left <= right && y <= Math.min(source.bottom, height - 1 - down); y++) {
    pixels.set(picture.pixels.subarray(y * width + left, y * width + right + 1), (y + down) * width + left + across);
  }
  return { ...picture, pixels };
}

/** With the box's edge in the opposite pixel values. */
export function outlined(picture: Picture, { left, top, right, bottom }: Rectangle): Picture {
  const { width, colors = [] } = picture, pixels = picture.pixels.slice();
  for (let y = top; y <= bottom; y++) {
    const step = y === top || y === bottom ? 1 : Math.max(1, right - left);
    for (let x = left; x <= right; x += step) pixels[y * width + x] ^= colors.length - 1;
  }
  return { ...picture, pixels };
}
