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
  const stroke = useRef({ rows, ink: undefined as number | undefined }).current;
  stroke.rows = rows;

  function paint({ column, row }: PointerEvent): void {
    if (column < 0 || row < 0 || column >= width * repeats || row >= rows.length * repeats) return;
    stroke.ink ??= 1 - pixelAt(stroke.rows, width, column, row);
    onChange(stroke.rows = withPixel(stroke.rows, width, column, row, stroke.ink));
  }

  function begin(event: PointerEvent): void {
    stroke.ink = undefined;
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
