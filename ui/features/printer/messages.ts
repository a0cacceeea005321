import { z } from "zod";

export const COMMANDS = { formFeed: z.undefined(), discard: z.undefined() };

export interface PrinterProtocol {
  name: "printer";
  commands: typeof COMMANDS;
  /** The files are `N.png` for a page, and `all.pdf`, `all.txt` and `all.raw`. `revision` changes when they do. */
  state: { readonly pages: number; readonly revision: number; readonly outOfPaper: boolean };
}
