/** CODEKEYS.CNF: an option and its value on each line. */
import { type Options, USUAL_OPTIONS } from "../macros.ts";
import { formatStroke } from "../strokes.ts";
import { checked, heading, headingCheck, joinLines, oneOf, quotation, readLines, refuse, strokeIn } from "./lines.ts";

const KIND = "OPTIONS";
const NAMES = Object.keys(USUAL_OPTIONS) as (keyof Options)[];

export function parseOptionsFile(name: string, bytes: Uint8Array): Options {
  const options = { ...USUAL_OPTIONS };
  readLines(name, bytes, headingCheck(name, KIND), (word, rest) => {
    const option = NAMES.find((known) => known.toLowerCase() === word.toLowerCase()) ??
      refuse(`there is no option ${quotation(word)}`);
    if (option === "recordKey" || option === "timedKey") options[option] = strokeIn(rest);
    else options[option] = checked(oneOf(option, ["on", "off"]), rest) === "on";
  });
  return options;
}

export function formatOptionsFile(options: Options): string {
  const lines = Object.entries(options)
    .map(([name, value]) => `${name} ${typeof value === "object" ? formatStroke(value) : value ? "on" : "off"}`);
  return joinLines([heading(KIND), ...lines]);
}
