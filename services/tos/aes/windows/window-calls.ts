import { long } from "../../../../kernel/guest.ts";
import type { Routine } from "../../../../kernel/routines.ts";
import { type Box, boxOf, contains, NO_BOX } from "../../../../sdk/gem/box.ts";
import { DESK, SLIDER_RANGE, WindowField, WindowUpdate } from "../../../../sdk/gem/windows.ts";
import type { Aes } from "../aes.ts";
import type { AesHandlers } from "../calls.ts";
import { SCREEN_BUFFER_BYTES } from "../gate.ts";
import { frameAround, SMALLEST_SLIDER, workArea } from "./frame.ts";
import type { Window } from "./window.ts";

const NO_WINDOW = -1;
const SLIDER_FIELDS: Readonly<Record<number, readonly ["vertical" | "horizontal", "position" | "size"]>> = {
  [WindowField.verticalSlider]: ["vertical", "position"],
  [WindowField.verticalSliderSize]: ["vertical", "size"],
  [WindowField.horizontalSlider]: ["horizontal", "position"],
  [WindowField.horizontalSliderSize]: ["horizontal", "size"],
};

function words(x = 0, y = 0, width = 0, height = 0): Box {
  return { x, y, width, height };
}

/** The window library. */
export class WindowCalls {
  /** For each handle, the part of its rectangle list that has not been asked for yet. */
  readonly #rectangles = new Map<number, Box[]>();

  constructor(private readonly aes: Aes) {}

  readonly handlers: AesHandlers = {
    wind_create: ({ kind, ...full }) => this.aes.windows.create(kind, full)?.handle ?? NO_WINDOW,
    wind_open: ({ handle, ...box }) => this.#changing(handle, (window) => this.#open(window, box)),
    wind_close: ({ handle }) => this.#changing(handle, (window) => this.aes.windows.close(window)),
    wind_delete: ({ handle }) => this.#changing(handle, (window) => this.#delete(window)),
    wind_get: ({ handle, field }) => {
      const values = this.#get(handle, field);
      return { result: values ? 1 : 0, ...values ?? NO_BOX };
    },
    wind_set: ({ handle, field, ...values }) => {
      if (field !== WindowField.newDesk) return this.#changing(handle, (window) => this.#set(window, field, values));
      const { windows, objects, scheduler, tos } = this.aes, address = addressIn(values);
      const maker = { owner: scheduler.current, basepage: tos.processes.running };
      windows.desk = address ? { tree: objects.at(address), start: values.width, ...maker } : undefined;
    },
    wind_find: (point) =>
      this.aes.windows.at(point)?.handle ?? (contains(this.aes.graphics.screen, point) ? DESK : NO_WINDOW),
    wind_update: ({ action }) => {
      const { locks } = this.aes;
      if (action === WindowUpdate.begin) return locks.screen.take();
      if (action === WindowUpdate.beginMouse) return locks.takeControl();
      if (action === WindowUpdate.end) locks.screen.release();
      if (action === WindowUpdate.endMouse) locks.releaseControl();
    },
    wind_calc: ({ toWork, kind, ...box }) => ({
      result: 1,
      ...(toWork ? workArea : frameAround)(kind, box, this.aes.graphics.gadget),
    }),
    wind_new: () => {
      const { windows, locks, tos, pointer } = this.aes;
      windows.discard(() => true);
      locks.forget(tos.processes.running);
      return pointer.reset();
    },
  };

  *#changing(handle: number, change: (window: Window) => Routine): Routine<boolean> {
    const { windows, locks } = this.aes;
    yield* locks.screen.take();
    const window = windows.all.get(handle);
    if (window) yield* change(window);
    locks.screen.release();
    return window !== undefined;
  }

  *#open(window: Window, box: Box): Routine {
    yield* this.aes.windows.place(window, box);
    window.previous = box;
    yield* this.aes.windows.raise(window);
  }

  *#delete(window: Window): Routine {
    yield* this.aes.windows.close(window);
    this.aes.windows.all.delete(window.handle);
  }

  #get(handle: number, field: number): Box | undefined {
    const { windows, graphics, tos } = this.aes, window = windows.all.get(handle);
    if (field === WindowField.top) return words(windows.top?.handle ?? DESK);
    if (field === WindowField.screenBuffer) return words(...long(tos.aes.screenBuffer), ...long(SCREEN_BUFFER_BYTES));
    if (field === WindowField.newDesk) return words(...long(windows.desk?.tree.address ?? 0));
    if (!window && handle !== DESK) return undefined;
    if (field === WindowField.firstRectangle) this.#rectangles.set(handle, windows.visibleWork(window));
    const slider = SLIDER_FIELDS[field];
    if (slider) return words(window?.sliders[slider[0]][slider[1]]);
    switch (field) {
      case WindowField.work:
        return window?.work ?? graphics.desk;
      case WindowField.current:
        return window?.box ?? graphics.screen;
      case WindowField.previous:
        return window?.previous ?? graphics.screen;
      case WindowField.full:
        return window?.full ?? graphics.desk;
      case WindowField.firstRectangle:
      case WindowField.nextRectangle:
        return this.#rectangles.get(handle)?.shift() ?? NO_BOX;
    }
  }

  *#set(window: Window, field: number, values: Box): Routine {
    const { windows } = this.aes;
    if (field === WindowField.current) yield* windows.place(window, boxOf(values));
    if (field === WindowField.top && windows.stack.includes(window)) yield* windows.raise(window);
    if (field === WindowField.name || field === WindowField.info) {
      const which = field === WindowField.name ? "title" : "info";
      window.texts[which] = addressIn(values);
      yield* windows.drawGadget(window, which);
    }
    if (!SLIDER_FIELDS[field]) return;
    const [direction, aspect] = SLIDER_FIELDS[field], slider = window.sliders[direction];
    const value = Math.max(aspect === "size" ? SMALLEST_SLIDER : 0, Math.min(values.x, SLIDER_RANGE));
    if (slider[aspect] === value) return;
    slider[aspect] = value;
    yield* windows.drawGadget(window, `${direction}Track`);
  }
}

function addressIn({ x, y }: Box): number {
  return (x << 16 | y & 0xffff) >>> 0;
}
