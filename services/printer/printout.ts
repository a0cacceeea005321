/** A printer's work as files. */
import { encode } from "fast-png";
import type { PrintoutFormat } from "./format.ts";
import { pageBitmap } from "./page-bitmap.ts";
import { pageText } from "./page-text.ts";
import type { Page } from "./page.ts";
import { DEFAULT_FORM_LENGTH } from "./paper.ts";
import { encodePdf } from "./pdf.ts";
import type { Printer } from "./printer.ts";

const BLANK_PAGE: Page = { height: DEFAULT_FORM_LENGTH, marks: [] };

export function pagePng(page: Page): Uint8Array {
  const { width, height, data } = pageBitmap(page);
  return encode({ width, height, data, depth: 1, channels: 1 });
}

/** The contents of one file, or for `png` of one to a page. If nothing was printed, a picture is of a blank page. */
export function savePrintout(printer: Printer, format: PrintoutFormat): Uint8Array[] {
  const pages = printer.pages.length > 0 ? printer.pages : [BLANK_PAGE];
  switch (format) {
    case "txt":
      return [new TextEncoder().encode(pages.map(pageText).join("\f"))];
    case "png":
      return pages.map(pagePng);
    case "pdf":
      return [encodePdf(pages)];
    case "raw":
      return [printer.received];
  }
}
