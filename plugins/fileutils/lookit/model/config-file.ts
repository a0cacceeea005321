/** CFG files: under `LOOKIT 1`, an option or a search string on each line. */
import { z } from "zod";
import { readLines, writeLines } from "trapline/sdk/line-file.ts";
import { type Config, defaultConfig, LIMITS, MOST_CODES, type Options, WIDEST_TAB } from "./options.ts";
import { LONGEST_QUERY, parseBytes, type Query, SYNTAXES } from "./search.ts";

export const CONFIG_FORMAT = { heading: "LOOKIT", version: 1, mostBytes: 16 << 10 } as const;

const flag = z.stringbool({ truthy: ["yes"], falsy: ["no"] });
const color = z.string().regex(/^#[\da-f]{6}$/i, "expected a colour such as #0000ff");
const number = ({ min, max }: { min: number; max: number }): z.ZodType<number> =>
  z.string().refine((text) => /^\d+$/.test(text) && +text >= min && +text <= max, `expected ${min} to ${max}`)
    .transform(Number);
const size = number(LIMITS.size), margin = number(LIMITS.margin);
const codes = z.string().refine(
  (text) => unlessThrown(() => parseBytes(text, "decimal", MOST_CODES)),
  `expected up to ${MOST_CODES} decimal bytes, such as 27,64`,
);

const SCHEMAS: { readonly [Name in keyof Options]: z.ZodType<Options[Name]> } = {
  ...{ smallFont: flag, base: z.enum(["decimal", "hex"]), tab: number({ min: 0, max: WIDEST_TAB }) },
  scrollRate: z.enum(["normal", "medium", "slow"]),
  ...{ monoInk: color, monoPaper: color, colorInk: color, colorPaper: color },
  ...{ setStamp: flag, archiveBit: z.enum(["set", "clear", "keep"]) },
  ...{ beforeCodes: codes, afterCodes: codes, draftCodes: codes, finalCodes: codes },
  ...{ condensedCodes: codes, extendedCodes: codes, port: z.enum(["parallel", "serial"]) },
  ...{ normalWidth: size, condensedWidth: size, pageLines: size },
  ...{ finalQuality: flag, condensed: flag, extended: flag, formatPages: flag, header: flag },
  ...{ topMargin: margin, bottomMargin: margin, leftMargin: margin, rightMargin: margin },
};

const wordOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const NAMES = new Map(Object.keys(SCHEMAS).map((name) => [wordOf(name), name as keyof Options]));
const SEARCH_LINE = /^(text|binary)\s+(\d)\s+(\w+)(\s+case)?(\s+word)?\s+(".*")$/s;

function unlessThrown<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Sets an option from what was typed for it, or says what is wrong with that. */
export function setOption(options: Options, name: keyof Options, text: string): string | undefined {
  const { data, error } = SCHEMAS[name].safeParse(text);
  if (!error) Object.assign(options, { [name]: data });
  return error?.issues[0].message;
}

function readSearch(rest: string, { queries }: Config): string | void {
  const [, given, number, word, matchCase, wholeWord, quoted] = SEARCH_LINE.exec(rest) ?? [];
  const mode = given === "text" ? "text" : "binary", syntax = SYNTAXES[mode].find((syntax) => syntax === word);
  const { data: text } = z.string().max(LONGEST_QUERY).safeParse(unlessThrown(() => JSON.parse(quoted)));
  if (!syntax || text === undefined) return 'expected a line such as: search text 1 regex case word "^>"';
  queries[mode][Number(number)] = { text, syntax, matchCase: !!matchCase, wholeWord: !!wholeWord && mode === "text" };
}

/** What the file does not name keeps its default. Throws an `InputError` that names the line. */
export function readConfig(bytes: Uint8Array, path: string): Config {
  const config = defaultConfig();
  readLines(bytes, path, CONFIG_FORMAT, (word, rest) => {
    if (word === "search") return readSearch(rest, config);
    const name = NAMES.get(word);
    if (!name) return `there is no option ${word.slice(0, 40)}`;
    const fault = setOption(config.options, name, rest);
    return fault && `${word}: ${fault}`;
  });
  return config;
}

function searchLine(mode: string, { text, syntax, matchCase, wholeWord }: Query, number: number): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  // String 0 is for scratch, so only its options last.
  const quoted = JSON.stringify(number === 0 ? "" : text).replace(/[^ -~]/g, escape);
  return `search ${mode} ${number} ${syntax}${matchCase ? " case" : ""}${wholeWord ? " word" : ""} ${quoted}`;
}

export function writeConfig({ options, queries }: Config): string {
  const textOf = (value: Options[keyof Options]): string =>
    value === true ? "yes" : value === false ? "no" : `${value}`;
  return writeLines(CONFIG_FORMAT, [
    ...[...NAMES].map(([word, name]) => `${word} ${textOf(options[name])}`.trim()),
    ...Object.entries(queries).flatMap(([mode, all]) => all.map((query, number) => searchLine(mode, query, number))),
  ]);
}
