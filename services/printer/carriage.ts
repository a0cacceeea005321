import { ACROSS, PRINT_WIDTH, type TextStyle } from "./page.ts";
import { Paper } from "./paper.ts";
import { Settings } from "./settings.ts";

const WIDEST_CHARACTER = ACROSS / 5;

function sameStyle(a: TextStyle, b: TextStyle): boolean {
  return (Object.keys(a) as (keyof TextStyle)[]).every((key) => a[key] === b[key]);
}

/** The print head, and its ways across the paper. */
export class Carriage {
  readonly paper = new Paper();
  /** Downloaded characters, which outlast a reset. */
  readonly patterns = new Map<number, Uint16Array>();
  settings = new Settings();
  x = 0;

  reset(): void {
    this.settings = new Settings();
    this.paper.reset();
    this.carriageReturn();
  }

  printCharacter(byte: number): void {
    const { settings, paper } = this;
    const code = settings.codeOf(byte);
    const text = settings.characterOf(code);
    if (text < " " || text === "\x7f") return;
    if (this.x + settings.advance > settings.rightMargin) this.lineFeed();
    const style = settings.styleOf(code, settings.useDownloaded ? this.patterns.get(code) : undefined);
    const last = paper.pending;
    if (last?.kind === "text" && last.x + last.text.length * style.advance === this.x && sameStyle(last.style, style)) {
      // Unlike +=, join makes a flat string; a chain of pieces takes 32 bytes to a character.
      last.text = [last.text, text].join("");
    } else {
      paper.add({ kind: "text", x: this.x, y: paper.y, style, text });
    }
    this.x += style.advance;
  }

  /** Columns past the right margin are dropped. */
  printImage(all: Uint16Array, pitch: number, dotWidth: number): void {
    const columns = all.slice(0, Math.max(0, Math.floor((this.settings.rightMargin - this.x) / pitch)));
    if (columns.some((pins) => pins !== 0)) {
      this.paper.add({ kind: "image", x: this.x, y: this.paper.y, pitch, dotWidth, columns });
    }
    this.paper.printLine();
    this.x += columns.length * pitch;
  }

  /** A move to outside the margins is ignored. */
  moveTo(x: number): void {
    if (x >= this.settings.leftMargin && x <= this.settings.rightMargin) this.x = x;
  }

  backspace(): void {
    this.paper.printLine();
    this.moveTo(this.x - this.settings.advance);
  }

  tab(): void {
    const { tabs, leftMargin } = this.settings;
    const stop = tabs.find((distance) => leftMargin + distance > this.x);
    if (stop !== undefined) this.moveTo(leftMargin + stop);
  }

  carriageReturn(): void {
    this.paper.printLine();
    this.x = this.settings.leftMargin;
  }

  lineFeed(distance: number = this.settings.lineSpacing): void {
    this.#endLine();
    this.paper.feed(distance);
  }

  /** With no stops set this is a line feed, and below the last stop a form feed. */
  verticalTab(): void {
    const stops = this.settings.channels.get(this.settings.channel) ?? [];
    const stop = stops.find((y) => y > this.paper.y);
    if (stops.length === 0) this.lineFeed();
    else if (stop === undefined) this.formFeed();
    else this.lineFeed(stop - this.paper.y);
  }

  formFeed(): void {
    this.#endLine();
    this.paper.eject();
  }

  cancelLine(): void {
    for (let mark = this.paper.pending; mark; mark = this.paper.pending) {
      this.x = mark.x;
      this.paper.cancel();
    }
  }

  deleteCharacter(): void {
    const mark = this.paper.pending;
    if (mark?.kind !== "text") return;
    mark.text = mark.text.slice(0, -1);
    this.x = mark.x + mark.text.length * mark.style.advance;
    if (mark.text === "") this.paper.cancel();
  }

  /** Margins that leave no room for an expanded character are ignored. */
  setMargins(left: number, right: number): void {
    if (right > PRINT_WIDTH || right - left < WIDEST_CHARACTER) return;
    if (this.x === this.settings.leftMargin || this.x < left) this.x = left;
    this.settings.leftMargin = left;
    this.settings.rightMargin = right;
  }

  #endLine(): void {
    this.settings.expandedLine = false;
    this.carriageReturn();
  }
}
