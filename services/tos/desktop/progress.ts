import type { Routine } from "../../../kernel/routines.ts";
import { AesEvent } from "../../../sdk/gem/events.ts";
import { Color, FillPattern } from "../../../sdk/gem/objects.ts";
import { Scancode } from "../../../sdk/keyboard.ts";
import type { BuiltTree } from "../aes/builder.ts";
import { BLANK, type Forms, type Row } from "./forms.ts";
import type { Gem } from "./gem.ts";
import { shortened } from "./listing.ts";

const COLUMNS = 34;
/** Short work never looks at the keyboard, so keys typed ahead of it are kept. */
const STEPS_BETWEEN_LOOKS = 16;
const STOP_KEYS: readonly number[] = [Scancode.Undo, Scancode.Escape];

const BAR = { type: "box", name: "bar", width: 1, colors: { pattern: FillPattern.grey, fill: Color.black } } as const;
const ROWS: readonly Row[] = [
  [{ type: "boxText", name: "subject", width: COLUMNS, room: COLUMNS }],
  BLANK,
  [{ type: "box", name: "track", width: COLUMNS, thickness: -1, children: [BAR] }],
];

/** A dialog with a bar, for long work. */
export class Progress {
  #steps = 0;

  private constructor(private readonly gem: Gem, private readonly tree: BuiltTree) {}

  static during<Result>(
    gem: Gem,
    forms: Forms,
    title: string,
    work: (progress: Progress) => Routine<Result>,
  ): Routine<Result> {
    return forms.showing({ title, rows: ROWS, buttons: [] }, (tree) => gem.busy(work(new Progress(gem, tree))));
  }

  *show(subject: string, fraction: number): Routine {
    const { gem, tree } = this;
    const width = Math.max(1, Math.round(Math.min(fraction, 1) * tree.box(tree.at("track")).width));
    tree.setText(tree.at("subject"), shortened(subject, COLUMNS));
    tree.setBox(tree.at("bar"), { width });
    for (const name of ["subject", "bar"]) yield* gem.draw(tree, gem.screen, tree.at(name));
  }

  /** After another dialog has lain over it. */
  redraw(): Routine {
    return this.gem.draw(this.tree, this.gem.screen);
  }

  *stopWanted(): Routine<boolean> {
    if (++this.#steps % STEPS_BETWEEN_LOOKS !== 0) return false;
    const { result, key } = yield* this.gem.aes.wait({ events: AesEvent.key | AesEvent.timer });
    return (result & AesEvent.key) !== 0 && STOP_KEYS.includes(key >> 8 & 0xff);
  }
}
