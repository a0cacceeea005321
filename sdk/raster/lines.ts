import {
  type Canvas,
  FULL_WORD,
  mulDiv,
  type Points,
  type Rectangle,
  rotateWord,
  wordAddress,
  WriteMode,
} from "./bitmap.ts";
import { fillSpan, uniformPattern } from "./fill.ts";
import { flipped, kept, operationFor } from "./logic.ts";

type Line = [x1: number, y1: number, x2: number, y2: number];

const Outside = { left: 1, right: 2, above: 4, below: 8 } as const;
/** Each end is cut at most twice, unless rounding throws it back over a corner. */
const MOST_CUTS = 8;

function outside(clip: Rectangle, x: number, y: number): number {
  return (x < clip.left ? Outside.left : x > clip.right ? Outside.right : 0) |
    (y < clip.top ? Outside.above : y > clip.bottom ? Outside.below : 0);
}

/** TOS moves a line's ends to the edges and draws between those, so a clipped line may take other pixels. */
function clipLine(clip: Rectangle, line: Line): Line | undefined {
  for (let cuts = 0; cuts <= MOST_CUTS; cuts++) {
    const [x1, y1, x2, y2] = line;
    const first = outside(clip, x1, y1), second = outside(clip, x2, y2);
    if ((first | second) === 0) return line;
    if (first & second) return;
    const sides = first || second, end = first ? 0 : 2;
    if (sides & (Outside.left | Outside.right)) {
      line[end] = sides & Outside.left ? clip.left : clip.right;
      line[end + 1] = y1 + mulDiv(y2 - y1, line[end] - x1, x2 - x1);
    } else {
      line[end + 1] = sides & Outside.above ? clip.top : clip.bottom;
      line[end] = x1 + mulDiv(x2 - x1, line[end + 1] - y1, y2 - y1);
    }
  }
}

/** Bresenham's line, from left to right. */
function drawSloped(canvas: Canvas, [x1, y1, x2, y2]: Line, color: number, dashes: number): number {
  const { memory, wordStep } = canvas, lineStep = y2 < y1 ? -canvas.lineStep : canvas.lineStep;
  const dx = x2 - x1, dy = Math.abs(y2 - y1), major = Math.max(dx, dy);
  for (let plane = 0; plane < canvas.planes; plane++) {
    const operation = operationFor(canvas.mode, plane, color);
    const changes = ~kept(operation, dashes), flips = flipped(operation, dashes);
    let row = wordAddress(canvas, 0, y1) + plane * canvas.planeStep, x = x1, xError = -major, yError = -major;
    for (let step = 0; step <= major; step++) {
      const address = row + Math.imul(x >> 4, wordStep) + (x >> 3 & 1) | 0, bit = ~x & 7, dash = ~step & 15;
      memory.setInt8(address, memory.getInt8(address) & ~((changes >> dash & 1) << bit) ^ (flips >> dash & 1) << bit);
      xError += 2 * dx;
      yError += 2 * dy;
      // All ones when the error has reached zero: a branch here would be guessed wrong all the time.
      const across = ~xError >> 31, down = ~yError >> 31;
      x -= across;
      row += lineStep & down;
      xError -= 2 * major & across;
      yError -= 2 * major & down;
    }
  }
  return rotateWord(dashes, major + 1);
}

/**
 * Draws a line one pixel wide, and gives `dashes` turned to where the next line of a chain goes on. In XOR mode only
 * the last line of a chain reaches its right end, which keeps most joints from being drawn twice.
 */
export function drawLine(canvas: Canvas, ends: Line, color: number, dashes: number, isLast: boolean): number {
  const line = clipLine(canvas.clip, [...ends]);
  if (!line) return dashes;
  const [left, y1, right, y2] = line[2] < line[0] ? [line[2], line[3], line[0], line[1]] : line;
  const end = canvas.mode === WriteMode.xor && !isLast && left !== right ? right - 1 : right;
  if (y1 !== y2 || left === right) return drawSloped(canvas, [left, y1, end, y2], color, dashes);
  // A level line is a fill, so its dashes are fixed to the screen.
  fillSpan(canvas, left, end, y1, { color, pattern: uniformPattern(dashes) });
  return dashes;
}

export function drawPolyline(canvas: Canvas, points: Points, color: number, dashes: number = FULL_WORD): void {
  for (let i = 0; i + 3 < points.length; i += 2) {
    const line: Line = [points[i], points[i + 1], points[i + 2], points[i + 3]];
    dashes = drawLine(canvas, line, color, dashes, i + 4 >= points.length);
  }
}
