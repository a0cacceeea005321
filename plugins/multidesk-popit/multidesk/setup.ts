/** MULTDESK.INF: what is loaded at boot. */
import { type LineFormat, readLines, writeLines } from "trapline/sdk/line-file.ts";
import { z } from "zod";
import type { Setup } from "./holder.ts";

export const FORMAT: LineFormat = { heading: "MULTIDESK", version: 1, mostBytes: 64 << 10 };

const path = z.string().toUpperCase().regex(/^[A-Z]:(\\[^\\*?:]+)+$/).max(255);
const title = z.string().max(40);
const onOrOff = z.stringbool({ truthy: ["on"], falsy: ["off"] });

export function parseSetup(bytes: Uint8Array, name: string): Setup {
  const setup: Setup = { sorted: false, held: [] };
  readLines(bytes, name, FORMAT, (word, rest) => {
    if (word === "sort") {
      const { data } = onOrOff.safeParse(rest);
      if (data === undefined) return "write sort on, or sort off";
      setup.sorted = data;
    } else if (word === "resident" || word === "nonresident") {
      const [file] = rest.split(/\s/, 1), { data } = path.safeParse(file);
      if (!data) return "write a whole path, such as C:\\ACCS\\CLOCK.ACC";
      setup.held.push({ path: data, resident: word === "resident", titles: [] });
    } else if (word === "title") {
      const last = setup.held.at(-1);
      if (!last || !title.safeParse(rest).success) return "a title follows its accessory, and has up to 40 characters";
      last.titles.push(rest);
    } else return "start it with sort, resident, nonresident or title";
  });
  return setup;
}

export function formatSetup({ sorted, held }: Setup): string {
  const lines = held.flatMap(({ path, resident, titles }) =>
    resident ? [`resident ${path}`] : [`nonresident ${path}`, ...titles.map((text) => `  title ${text}`)]
  );
  return writeLines(FORMAT, [`sort ${sorted ? "on" : "off"}`, ...lines]);
}
