/** The outlines of the VDI's curves and markers, as points. */
import type { Points, Rectangle } from "./bitmap.ts";

/** The size of a pixel, in microns. */
export interface Aspect {
  readonly width: number;
  readonly height: number;
}

export interface Ellipse {
  readonly x: number;
  readonly y: number;
  readonly xRadius: number;
  readonly yRadius: number;
}

/** Angles are in tenths of a degree, anticlockwise from three o'clock. */
export const FULL_TURN = 3600;
const FEWEST_STEPS = 32;
const MOST_STEPS = 128;
/** The sine at every 22.5 degrees of a corner. */
const CORNER = [0, 0.3826, 0.7071, 0.9238, 1];

/** Markers 1 to 6 at their smallest: dot, plus, star, square, cross and diamond. */
const MARKERS: readonly (readonly Points[])[] = [
  [[0, 0, 0, 0]],
  [[0, -3, 0, 3], [-4, 0, 4, 0]],
  [[0, -3, 0, 3], [3, 2, -3, -2], [3, -2, -3, 2]],
  [[-4, -3, 4, -3, 4, 3, -4, 3, -4, -3]],
  [[-4, -3, 4, 3], [-4, 3, 4, -3]],
  [[-4, 0, 0, -3, 4, 0, 0, 3, -4, 0]],
];
export const MARKER_TYPES: number = MARKERS.length;

/** The height, in pixels, of something that is as tall as `width` pixels are wide. */
export function asTall(width: number, aspect: Aspect): number {
  return Math.trunc(width * aspect.width / aspect.height);
}

export function markerLines(type: number, scale: number, x: number, y: number): Points[] {
  return MARKERS[type - 1].map((line) => line.map((value, i) => value * scale + (i & 1 ? y : x)));
}

function rounded(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value)) | 0;
}

/** In XOR mode a point that came twice would leave a gap. */
function withoutRepeats(points: Points): Points {
  return points.filter((_, i) => points[i & ~1] !== points[(i & ~1) - 2] || points[i | 1] !== points[(i | 1) - 2]);
}

/** Each vertex, as its distance to the right of the centre and above it, before rounding. */
export function arcOffsets({ xRadius, yRadius }: Ellipse, start = 0, end: number = FULL_TURN): number[] {
  const steps = Math.min(Math.max(Math.max(xRadius, yRadius) >> 2, FEWEST_STEPS), MOST_STEPS);
  const sweep = end < start ? end - start + FULL_TURN : end - start;
  const offsets: number[] = [];
  for (let step = 0; step <= steps; step++) {
    const angle = (start + Math.trunc(sweep * step / steps)) * 2 * Math.PI / FULL_TURN;
    offsets.push(xRadius * Math.cos(angle), yRadius * Math.sin(angle));
  }
  return offsets;
}

export function arcPoints(ellipse: Ellipse, start?: number, end?: number): Points {
  const { x, y } = ellipse;
  const points = arcOffsets(ellipse, start, end).map((offset, i) => i & 1 ? y - rounded(offset) : x + rounded(offset));
  const distinct = withoutRepeats(points);
  return distinct.length > 2 ? distinct : points.slice(0, 4);
}

/** Clockwise from the top right corner, and back to the start. A small box gets smaller corners. */
export function roundedBoxPoints({ left, top, right, bottom }: Rectangle, radius: number, aspect: Aspect): Points {
  const across = Math.min(radius, right - left >> 1), down = Math.min(asTall(across, aspect), bottom - top >> 1);
  const corner = (xSign: number, ySign: number): number[] =>
    CORNER.flatMap((_, step) => {
      const i = xSign === ySign ? CORNER.length - 1 - step : step;
      return [
        (xSign > 0 ? right - across : left + across) + xSign * Math.trunc(across * CORNER[i]),
        (ySign > 0 ? bottom - down : top + down) + ySign * Math.trunc(down * CORNER[CORNER.length - 1 - i]),
      ];
    });
  return [...corner(1, -1), ...corner(1, 1), ...corner(-1, 1), ...corner(-1, -1), right - across, top];
}
