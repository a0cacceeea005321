/** Font Tricks' settings, and their effect on the machine. */
import type { Hook, Host } from "trapline/plugin";
import { Device } from "trapline/sdk/calls/bios.ts";
import { Resolution } from "trapline/sdk/screen.ts";
import { type Font, type FontKind, type Height, overSystem, readFont } from "./font.ts";
import { type PrintSize, type Style, Typesetter } from "./typesetter.ts";

export interface Settings {
  readonly font?: Font;
  readonly screen: "system" | "user";
  readonly printer: "epson" | "system" | "user";
  readonly tabSpacing: number;
  readonly size: PrintSize;
}

/** More than any font has, so that a longer file is refused and not misread. */
const MOST_READ = 1 << 16;
const OFF_LINE = 0;

export class Tricks {
  settings: Settings = { screen: "system", printer: "epson", tabSpacing: 8, size: "Large" };
  #style?: Style;
  #hook?: Hook;

  constructor(private readonly host: Host) {}

  get height(): Height {
    return this.host.tos.info().resolution === Resolution.high ? 16 : 8;
  }

  async load(path: string, kind: FontKind): Promise<void> {
    this.change({ font: readFont(await this.host.files.read(path, { length: MOST_READ }), path, kind, this.height) });
  }

  change(changes: Partial<Settings>): void {
    const before = this.settings;
    const { font, screen } = this.settings = { ...before, ...changes };
    if (screen !== before.screen || screen === "user" && font !== before.font) {
      this.host.drawing.setFont(this.height, screen === "user" ? this.screenGlyphs() : undefined);
    }
    this.#setUpPrinter();
  }

  /** The 256 characters that the screen has now. */
  screenGlyphs(): Uint8Array {
    const { settings: { font, screen }, height } = this;
    const system = this.host.drawing.systemFont(height);
    return screen === "user" && font ? overSystem(system, font.glyphs[height], font) : system;
  }

  /** A spooler that is installed later would otherwise take the text first. */
  stayAhead(): void {
    this.#hook?.moveToFront();
  }

  #setUpPrinter(): void {
    const { font, printer, size, tabSpacing } = this.settings;
    if (printer === "epson") {
      this.#hook?.remove();
      this.#hook = undefined;
      return;
    }
    const system = this.host.drawing.systemFont(8);
    this.#style = {
      glyphs: printer === "user" && font ? overSystem(system, font.pins, font) : system,
      size,
      tabSpacing,
    };
    this.#hook ??= this.#hookPrinter();
  }

  #hookPrinter(): Hook {
    const typesetter = new Typesetter();
    return this.host.hook("bios", "Bconout", async ({ args }, next) => {
      for (const character of typesetter.set(args.character & 0xff, this.#style!)) {
        if (await next({ character }) === OFF_LINE) return;
      }
    }, { device: Device.printer });
  }
}
