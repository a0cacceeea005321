import type { VNode } from "preact";
import { Shift } from "trapline/plugin";
import { EITHER_SHIFT } from "trapline/sdk/views/keys.ts";
import { type PointerEvent, Row, Text } from "trapline/views";
import { useClicks } from "./clicks.ts";

const ROOM = 54;

interface PathLineProps {
  readonly label: string;
  readonly path: string;
  readonly onDrives: () => unknown;
  readonly onSlots: () => unknown;
  readonly onSwap: () => unknown;
  /** A click on one of the path's levels. */
  readonly onLevel: (path: string) => unknown;
}

export function PathLine({ label, path, onDrives, onSlots, onSwap, onLevel }: PathLineProps): VNode {
  const clicks = useClicks(), parts = path.split(/(?<=\\)/);
  const levels = parts.map((text, depth) => ({ text, path: parts.slice(0, depth + 1).join("") }));
  // A long path keeps its drive and its end.
  const shown = levels.filter((level, depth) =>
    depth === 0 || path.length - level.path.length + level.text.length <= ROOM
  );
  function onClick({ shift }: PointerEvent): void {
    if (shift & Shift.Control) onSwap();
    else if (shift & EITHER_SHIFT) onSlots();
    else clicks.single(onDrives);
  }
  return (
    <Row gap={0}>
      <Text
        inverse
        width={14}
        align="center"
        onClick={onClick}
        onDoubleClick={() => clicks.double(onSlots)}
        onRightClick={onSlots}
      >
        {label}
      </Text>
      <Row width={1} />
      {shown.map((level, index) => (
        <Text key={level.path} label={level.path} onClick={() => onLevel(level.path)}>
          {index === 1 && shown.length < levels.length ? `...\\${level.text}` : level.text}
        </Text>
      ))}
    </Row>
  );
}
