import type { ComponentChildren } from "preact";
import type { PointerEvent } from "./types.ts";

export type Handler<Detail> = (detail: Detail) => unknown;

export interface Children {
  readonly children?: ComponentChildren;
}

/** An event that a widget has no handler for goes to the nearest one around it that has. */
export interface PointerProps {
  readonly onClick?: Handler<PointerEvent>;
  /** In place of the second `onClick`. */
  readonly onDoubleClick?: Handler<PointerEvent>;
  readonly onRightClick?: Handler<PointerEvent>;
  /** Either button went down. */
  readonly onPress?: Handler<PointerEvent>;
  /** The pointer reached another cell or pixel with a button down. */
  readonly onDrag?: Handler<PointerEvent>;
  readonly onRelease?: Handler<PointerEvent>;
  /** The left button was let go on another cell than `from`. */
  readonly onDrop?: Handler<PointerEvent>;
  /** The pointer moved with no button down. */
  readonly onMove?: Handler<PointerEvent>;
}

export interface WidgetProps extends PointerProps {
  /** What tests and screen readers call it, if not its text. */
  readonly label?: string;
  /** In characters, and in lines. Fractions are fine. */
  readonly width?: number;
  readonly height?: number;
  /** Takes a share of the room that is left in its row or column. */
  readonly grow?: boolean;
  readonly disabled?: boolean;
  /** Takes the focus when it appears, or when this turns true. */
  readonly autoFocus?: boolean;
  /** Keys that press it, or give it the focus: "F1", "Control+S". */
  readonly shortcut?: string | readonly string[];
}
