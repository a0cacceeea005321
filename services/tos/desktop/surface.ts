import type { Routine } from "../../../kernel/routines.ts";
import { type Box, contains, intersect, moveBy, type Point, union } from "../../../sdk/gem/box.ts";
import { ObjectState } from "../../../sdk/gem/objects.ts";
import type { ObjectPlan, Picture } from "../aes/builder.ts";
import type { Found } from "./files.ts";
import { type DeskIcon, LONGEST_LABEL } from "./settings.ts";

/** Something that can be selected. */
export type Item = Found | DeskIcon;

export function isFound(item: Item): item is Found {
  return "path" in item;
}

const PICTURE_SIZE = 32;
/** A character of the small font. */
const LABEL_CELL = { width: 6, height: 8 };

/** The picture and the label of an icon that stands in the middle of `cell`, relative to that. */
function iconParts(cell: Box, label: string): [picture: Box, label: Box] {
  const top = (cell.height - PICTURE_SIZE - LABEL_CELL.height) >> 1;
  const centred = (y: number, width: number, height: number): Box => ({
    x: (cell.width - width) >> 1,
    y,
    width,
    height,
  });
  return [
    centred(top, PICTURE_SIZE, PICTURE_SIZE),
    centred(top + PICTURE_SIZE + 1, Math.min(label.length, LONGEST_LABEL) * LABEL_CELL.width + 2, LABEL_CELL.height),
  ];
}

export function iconShape(cell: Box, label: string): Box[] {
  return iconParts(cell, label).map((part) => moveBy(part, cell));
}

export function iconPlan(cell: Box, picture: Picture, text: string, letter?: Point & { text: string }): ObjectPlan {
  const [at, label] = iconParts(cell, text);
  return { type: "icon", ...cell, picture, text, icon: { at, label, letter } };
}

/** The desk or the inside of a window: a place with items on it. */
export abstract class Surface {
  selection: readonly Item[] = [];
  /** What a drag would drop into. */
  #lit?: Item;

  /** The items that show, at least in part. */
  abstract get visible(): readonly Item[];
  /** Where the items lie on the screen. */
  abstract get area(): Box;
  /** The parts of the screen that belong to an item. */
  abstract shapeOf(item: Item): Box[];
  abstract redraw(area?: Box): Routine;

  itemAt(point: Point): Item | undefined {
    return this.visible.findLast((item) => this.shapeOf(item).some((part) => contains(part, point)));
  }

  itemsIn(box: Box): Item[] {
    return this.visible.filter((item) => this.shapeOf(item).some((part) => intersect(part, box)));
  }

  *select(items: readonly Item[]): Routine {
    const before = new Set(this.selection), after = new Set(items);
    this.selection = [...after];
    yield* this.#redrawItems(this.visible.filter((item) => before.has(item) !== after.has(item)));
  }

  *light(item: Item | undefined): Routine {
    const changed = this.#lit === item ? [] : [this.#lit, item].filter((one) => one !== undefined);
    this.#lit = item;
    yield* this.#redrawItems(changed);
  }

  protected stateOf(item: Item): number {
    return item === this.#lit || this.selection.includes(item) ? ObjectState.selected : ObjectState.normal;
  }

  *#redrawItems(items: readonly Item[]): Routine {
    if (items.length > 0) yield* this.redraw(items.flatMap((item) => this.shapeOf(item)).reduce(union));
  }
}
