import type { Routine } from "../../../kernel/routines.ts";
import { contains, type Point } from "../../../sdk/gem/box.ts";
import { MouseButton } from "../../../sdk/gem/events.ts";
import type { Aes } from "./aes.ts";
import { LEFT_UP } from "./events.ts";
import { DropDown } from "./menus/drop-down.ts";
import type { AesProcess } from "./processes/process.ts";
import { operateWindow } from "./windows/gadgets.ts";

/** The AES's own process. It works the menu bar and the windows' frames, and tidies up after those who have gone. */
export class ScreenManager {
  process!: AesProcess;

  constructor(private readonly aes: Aes) {}

  start(): void {
    this.process = this.aes.spawner.spawn("SCRENMGR", () => this.#run());
  }

  /** Whose a press at a point is. */
  processAt(point: Point): AesProcess {
    const { windows, menus, scheduler } = this.aes, window = windows.at(point);
    if (window) return window === windows.top && contains(window.work, point) ? window.owner : this.process;
    return menus.bar && contains(menus.strip, point) ? this.process : windows.desk?.owner ?? scheduler.application;
  }

  *#run(): Routine {
    const { aes } = this, { scheduler, spawner, locks, windows, menus, mouse, pointer, events } = aes;
    const pressed = (): boolean => mouse.owner === this.process && (mouse.state.buttons & MouseButton.left) !== 0;
    const onTitles = (): boolean => (mouse.state.buttons === 0 || pressed()) && contains(menus.titles, mouse.state);
    const wanted = (): boolean => {
      if (mouse.owner === this.process && !pressed() && mouse.look().buttons === 0) mouse.handBack();
      return spawner.hasRemains || locks.screen.isOpenTo(this.process) && (!!windows.damage || pressed() || onTitles());
    };
    for (;;) {
      yield* scheduler.waitUntil(wanted);
      if (spawner.hasRemains) yield* spawner.bury();
      else if (windows.damage) yield* locks.updating(this.#repair());
      else if (onTitles()) {
        yield* locks.takeControl();
        if (menus.bar) yield* pointer.asArrow(new DropDown(aes, menus.bar).run());
        // The click that chose an item is not for the program as well.
        yield* events.wait({ button: LEFT_UP });
        locks.releaseControl();
      } else {
        const press = mouse.latest, window = windows.at(press);
        if (window) yield* operateWindow(aes, window, press);
        yield* events.wait({ button: LEFT_UP });
      }
    }
  }

  #repair(): Routine {
    const { windows } = this.aes, area = windows.damage!;
    windows.damage = undefined;
    return windows.redraw(area);
  }
}
