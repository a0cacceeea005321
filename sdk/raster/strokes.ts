import { type Canvas, mulDiv, type Points } from "./bitmap.ts";
import { closed, fillPolygon, fillSpan, SOLID } from "./fill.ts";
import { drawPolyline } from "./lines.ts";
import type { Aspect } from "./shapes.ts";

export const LineEnd = { square: 0, arrow: 1, round: 2 } as const;
/** The dashes of line types 1 to 6. */
export const LINE_DASHES: readonly number[] = [0xffff, 0xfff0, 0xc0c0, 0xff18, 0xff00, 0xf191];

export interface Pen {
  readonly color: number;
  /** Only a line one pixel wide has them. */
  readonly dashes: number;
  /** Odd, and measured across the screen. */
  readonly width: number;
  readonly start: number;
  readonly end: number;
}

const SHORTEST_ARROW = 8;

function fillSolid(canvas: Canvas, points: Points, color: number): void {
  fillPolygon(canvas, points, { color, pattern: SOLID });
  drawPolyline(canvas, closed(points), color);
}

/** A round nib, as half of its width on each line from the centre outwards. */
function nibOf(width: number, aspect: Aspect): number[] {
  const radius = width + 1 >> 1, lines = (Math.trunc(width * aspect.width / aspect.height) >> 1) + 1;
  const reach = (y: number): number => Math.round(Math.sqrt(Math.max(0, radius ** 2 - y ** 2)));
  let from = 0;
  return Array.from({ length: lines }, (_, line) => {
    const to = Math.trunc((2 * line + 1) * aspect.height / aspect.width) >> 1, count = to - from + 1;
    let sum = 0;
    while (from <= to) sum += reach(from++);
    return Math.trunc(sum / count);
  });
}

function drawNib(canvas: Canvas, nib: readonly number[], x: number, y: number, color: number): void {
  for (let dy = 1 - nib.length; dy < nib.length; dy++) {
    const reach = nib[Math.abs(dy)];
    fillSpan(canvas, x - reach, x + reach, y + dy, { color, pattern: SOLID });
  }
}

/** The point on the nib's edge that lies most nearly at a right angle to the direction (dx, dy). */
function sideOffset(nib: readonly number[], dx: number, dy: number, aspect: Aspect): [number, number] {
  if (dx === 0) return [nib[0], 0];
  if (dy === 0) return [0, nib.length - 1];
  const across = Math.abs(mulDiv(-dy, aspect.height, aspect.width));
  const down = Math.abs(mulDiv(dx, aspect.width, aspect.height));
  let best = [0, 0], least = Infinity;
  for (let x = nib[0], y = 0; x > 0;) {
    const error = Math.abs(x * down - y * across);
    if (error < least || error === least && Math.abs(x - y) < Math.abs(best[0] - best[1])) {
      [best, least] = [[x, y], error];
    }
    if (y + 1 < nib.length && nib[y + 1] >= x - 1) x = Math.min(x, nib[++y]);
    else x--;
  }
  return [best[0], dx * dy > 0 ? -best[1] : best[1]];
}

function drawWide(canvas: Canvas, points: Points, pen: Pen, aspect: Aspect): void {
  const nib = nibOf(pen.width, aspect);
  if (pen.start !== LineEnd.square) drawNib(canvas, nib, points[0], points[1], pen.color);
  for (let i = 0; i + 3 < points.length; i += 2) {
    const [x1, y1, x2, y2] = points.slice(i, i + 4);
    if (x1 === x2 && y1 === y2) continue;
    const [dx, dy] = sideOffset(nib, x2 - x1, y2 - y1, aspect);
    fillSolid(canvas, [x1 + dx, y1 + dy, x1 - dx, y1 - dy, x2 - dx, y2 - dy, x2 + dx, y2 + dy], pen.color);
    if (i + 4 < points.length || pen.end !== LineEnd.square) drawNib(canvas, nib, x2, y2, pen.color);
  }
}

/** Draws an arrowhead at the first point, and gives the line that is left behind the head. */
function drawArrow(canvas: Canvas, points: Points, pen: Pen, aspect: Aspect): Points {
  const length = Math.max(SHORTEST_ARROW, 3 * pen.width - 1), [x, y] = points;
  const flatten = (height: number): number => mulDiv(height, aspect.width, aspect.height);
  for (let i = 2; i < points.length; i += 2) {
    const dx = x - points[i], dy = mulDiv(y - points[i + 1], aspect.height, aspect.width);
    const distance = Math.round(Math.hypot(dx, dy));
    if (distance < length) continue;
    const part = (size: number, of: number): number => mulDiv(size, mulDiv(of, 1000, distance), 1000);
    const baseX = x - part(length, dx), baseY = y - flatten(part(length, dy));
    const wingX = part(-(length >> 1), dy), wingY = flatten(part(length >> 1, dx));
    fillSolid(canvas, [baseX + wingX, baseY + wingY, baseX - wingX, baseY - wingY, x, y], pen.color);
    return [baseX, baseY, ...points.slice(i)];
  }
  return points;
}

function reversed(points: Points): Points {
  return points.map((_, i) => points[points.length - 1 - (i ^ 1)]);
}

/** A polyline with the pen's width, dashes and ends. */
export function stroke(canvas: Canvas, points: Points, pen: Pen, aspect: Aspect): void {
  if (points.length < 4) return;
  if (pen.width === 1) drawPolyline(canvas, points, pen.color, pen.dashes);
  if (pen.start === LineEnd.arrow) points = drawArrow(canvas, points, pen, aspect);
  if (pen.end === LineEnd.arrow) points = reversed(drawArrow(canvas, reversed(points), pen, aspect));
  if (pen.width > 1) drawWide(canvas, points, pen, aspect);
}
