/** Widgets made of cells, whose events say which cell was meant. */
import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { node } from "./elements.ts";
import type { Handler, WidgetProps } from "./props.ts";
import { afterPick, topShowing } from "./selection.ts";
import type { Cell, Color, Image, Pick, PointerEvent, RichText } from "./types.ts";

interface SurfaceProps extends Omit<WidgetProps, "height"> {
  readonly label: string;
}

interface ListProps extends SurfaceProps {
  /** How many rows show at once. */
  readonly rows: number;
  /** All the rows, or else `count` and `row`, which is only asked for those that show. */
  readonly items?: readonly Cell[];
  readonly count?: number;
  readonly row?: (index: number) => Cell;
  /** One row, which is scrolled to when it changes. */
  readonly selected?: number;
  readonly onSelect?: Handler<number>;
  /** Any number of rows. */
  readonly selection?: readonly number[];
  readonly onSelection?: Handler<number[]>;
  /** A double click, or Return. */
  readonly onOpen?: (index: number, event: PointerEvent) => unknown;
  /** The first row that shows, if the plugin wants to hold it. */
  readonly top?: number;
  readonly onScroll?: Handler<number>;
}

export function List(props: ListProps): VNode {
  const { items = [], count = items.length, row = (index) => items[index], rows, ...others } = props;
  const { selected, onSelect, selection, onSelection, onOpen, onScroll, ...rest } = others;
  const own = useRef({ top: 0, anchor: 0, selected: -1 }).current;
  const [, redraw] = useState({});
  const chosen = useMemo(() => new Set(selection ?? [selected]), [selection, selected]);
  const wanted = selected ?? -1;
  if (wanted !== own.selected && wanted >= 0) own.top = topShowing(wanted, own.top, rows);
  own.selected = wanted;
  const top = own.top = Math.max(0, Math.min(props.top ?? own.top, count - rows));
  const cells = Array.from({ length: Math.min(rows, count - top) }, (_, offset) => {
    const cell = row(top + offset);
    return chosen.has(top + offset) ? { ...typeof cell === "string" ? { text: cell } : cell, selected: true } : cell;
  });
  return node("list", {
    ...{ ...rest, rows, count, top, cells, multiple: onSelection !== undefined },
    cursor: wanted >= 0 ? wanted : undefined,
    onDoubleClick: onOpen ? (event: PointerEvent): unknown => onOpen(event.index, event) : rest.onDoubleClick,
    onScroll(to: number): void {
      own.top = to;
      redraw({});
      onScroll?.(to);
    },
    onPick(pick: Pick): void {
      if (pick.how !== "extend") own.anchor = pick.index;
      onSelect?.(pick.index);
      onSelection?.(afterPick(selection ?? [], pick, own.anchor, count));
    },
  });
}

interface GridProps extends Omit<SurfaceProps, "width"> {
  readonly cells: readonly Cell[];
  readonly columns: number;
  /** By default, as many as the cells need. */
  readonly rows?: number;
  /** In characters, and in lines. */
  readonly cellWidth: number;
  readonly cellHeight?: number;
  /** Numbers the cells down each column, not along each row. */
  readonly down?: boolean;
  /** Draws lines between the cells. */
  readonly ruled?: boolean;
  /** The cell that the keyboard is on, if the plugin wants to hold it. */
  readonly cursor?: number;
  readonly onCursor?: Handler<number>;
}

export function Grid(props: GridProps): VNode {
  return node("grid", { ...props, rows: props.rows ?? Math.max(1, Math.ceil(props.cells.length / props.columns)) });
}

interface TextPageProps extends Omit<SurfaceProps, "width"> {
  /** What shows, with no wrapping. Codes below 32 are drawn as the ST's characters, so expand tabs first. */
  readonly lines: readonly RichText[];
  readonly columns: number;
  readonly rows: number;
  readonly caret?: { readonly column: number; readonly row: number };
  /** The 8 by 8 font. */
  readonly small?: boolean;
  readonly color?: Color;
  readonly background?: Color;
}

/** A page of characters. It uses no keys, so they all reach the view's `onKey`. */
export function TextPage(props: TextPageProps): VNode {
  return node("page", props);
}

interface BitmapProps extends Omit<SurfaceProps, "width"> {
  readonly image: Image;
  /** The size of a pixel: in view pixels, or that of one of the ST's, or such that the image fills the screen. */
  readonly zoom?: number | readonly [x: number, y: number] | "screen" | "full";
  /** Draws lines between the pixels. */
  readonly ruled?: boolean;
}

export function Bitmap(props: BitmapProps): VNode {
  return node("bitmap", props);
}
