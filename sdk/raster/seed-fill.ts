import { type Canvas, contains, readPixel, type Rectangle } from "./bitmap.ts";

/**
 * The spans of the area around a point, within the clip. It ends at pixels of the colour `boundary`; with none, at
 * those that differ from the point. Each span may be painted as it comes.
 */
export function* areaAround(canvas: Canvas, x: number, y: number, boundary?: number): Generator<Rectangle> {
  const { clip } = canvas;
  if (!contains(clip, x, y)) return;
  const width = clip.right - clip.left + 1, seed = readPixel(canvas, x, y);
  const taken = new Uint8Array(width * (clip.bottom - clip.top + 1));
  const place = (x: number, y: number): number => (y - clip.top) * width + x - clip.left;
  const isOpen = (x: number, y: number): boolean =>
    contains(clip, x, y) && !taken[place(x, y)] &&
    (boundary === undefined ? readPixel(canvas, x, y) === seed : readPixel(canvas, x, y) !== boundary);

  for (const seeds = [[x, y]]; seeds.length > 0;) {
    const [start, line] = seeds.pop()!;
    if (!isOpen(start, line)) continue;
    let left = start, right = start;
    while (isOpen(left - 1, line)) left--;
    while (isOpen(right + 1, line)) right++;
    taken.fill(1, place(left, line), place(right, line) + 1);
    for (const next of [line - 1, line + 1]) {
      for (let at = left, wasOpen = false; at <= right; at++) {
        const open = isOpen(at, next);
        if (open && !wasOpen) seeds.push([at, next]);
        wasOpen = open;
      }
    }
    yield { left, top: line, right, bottom: line };
  }
}
