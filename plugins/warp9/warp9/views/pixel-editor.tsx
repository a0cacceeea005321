import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { Bitmap, Button, Column, type Image, type PointerEvent, Row } from "trapline/views";
import { pixelAt, type Rows, shifted, withPixel } from "../images.ts";

interface EditorProps {
  readonly rows: Rows;
  readonly width: number;
  /** How often the grid repeats the picture each way. */
  readonly repeats: number;
  readonly zoom: number;
  readonly onChange: (rows: Rows) => void;
}

const ARROWS = [["⇦", "left", -1, 0], ["⇧", "up", 0, -1], ["⇩", "down", 0, 1], ["⇨", "right", 1, 0]] as const;

export function imageOf(width: number, height: number, pixel: (x: number, y: number) => number): Image {
  const pixels = Uint8Array.from({ length: width * height }, (_, i) => pixel(i % width, Math.floor(i / width)));
  return { width, height, pixels };
}

export function repeated(rows: Rows, width: number, times: number): Image {
  return imageOf(width * times, rows.length * times, (x, y) => pixelAt(rows, width, x, y));
}

/** The grid, and the arrows that shift what is in it. */
export function PixelEditor({ rows, width, repeats, zoom, onChange }: EditorProps): VNode {
  // Several events may come before the next render.
  const stroke = useRef({ rows, ink: 0, column: 0, row: 0 }).current;
  stroke.rows = rows;

  /** Along the line from the last place, as a quick drag skips pixels. */
  function paint({ column, row }: PointerEvent): void {
    const dx = column - stroke.column, dy = row - stroke.row, steps = Math.max(Math.abs(dx), Math.abs(dy), 1);
    for (let step = 1; step <= steps; step++) {
      const x = stroke.column + Math.round(dx * step / steps), y = stroke.row + Math.round(dy * step / steps);
      const isInside = x >= 0 && y >= 0 && x < width * repeats && y < rows.length * repeats;
      if (isInside) stroke.rows = withPixel(stroke.rows, width, x, y, stroke.ink);
    }
    Object.assign(stroke, { column, row });
    onChange(stroke.rows);
  }

  function begin(event: PointerEvent): void {
    const { column, row } = event;
    Object.assign(stroke, { column, row, ink: 1 - pixelAt(stroke.rows, width, column, row) });
    paint(event);
  }

  return (
    <Column align="center">
      <Bitmap ruled label="Grid" image={repeated(rows, width, repeats)} zoom={zoom} onPress={begin} onDrag={paint} />
      <Row gap={0.5}>
        {ARROWS.map(([sign, way, dx, dy]) => (
          <Button
            key={way}
            label={`Shift ${way}`}
            onClick={() => onChange(shifted(stroke.rows, width, dx, dy))}
          >
            {sign}
          </Button>
        ))}
      </Row>
    </Column>
  );
}

export function FileButtons({ load, save, exit }: Record<"load" | "save" | "exit", () => unknown>): VNode {
  return (
    <Row>
      <Button onClick={() => load()}>Load</Button>
      <Button onClick={() => save()}>Save</Button>
      <Button cancel onClick={() => exit()}>Exit</Button>
    </Row>
  );
}
