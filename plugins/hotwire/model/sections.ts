/** The text that .HOT and .WRK files share: a signature with a version, then `name = value` lines under `[sections]`. */
import type { z } from "zod";
import { InputError } from "trapline/sdk/errors.ts";
import { textLines } from "trapline/sdk/text-file.ts";

export const LARGEST_FILE = 64 << 10;
const VERSION = 1;

export interface Section {
  /** Empty for what stands before the first. */
  readonly name: string;
  readonly line: number;
  readonly fields: Map<string, { readonly value: string; readonly line: number }>;
}

export type Fields = Readonly<Record<string, string | undefined>>;

export function faultAt(line: number, problem: string): InputError {
  return new InputError(`line ${line}: ${problem}`);
}

function unquoted(value: string): string {
  try {
    return value.startsWith('"') ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

function quoted(value: string): string {
  return value !== value.trim() || value.startsWith('"') || /\p{Cc}/u.test(value) ? JSON.stringify(value) : value;
}

function checkSignature(text: string, line: number, signature: string): void {
  const [, found, version] = /^(.*) (\d+)$/.exec(text.replace(/\s+/g, " ")) ?? [];
  if (found?.toLowerCase() !== signature.toLowerCase()) {
    const advice = "If the original HotWire wrote it, its layout is not published.";
    throw faultAt(line, `it does not start with "${signature} ${VERSION}". ${advice}`);
  }
  if (Number(version) !== VERSION) {
    throw new InputError(`it is of version ${version}, and this HotWire reads ${VERSION}`);
  }
}

export function readSections(bytes: Uint8Array, signature: string): Section[] {
  if (bytes.length > LARGEST_FILE) throw new InputError(`it is over ${LARGEST_FILE >> 10} KB`);
  const [first, ...lines] = textLines(bytes).map((text, index) => ({ text: text.trim(), line: index + 1 }))
    .filter(({ text }) => text !== "" && !/^[;#]/.test(text));
  checkSignature(first?.text ?? "", first?.line ?? 1, signature);
  const sections: Section[] = [{ name: "", line: first.line, fields: new Map() }];
  for (const { text, line } of lines) {
    const [, section] = /^\[(.+)\]$/.exec(text) ?? [], [, given, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    const name = given?.trim().toLowerCase(), { fields } = sections.at(-1)!;
    if (section) sections.push({ name: section.trim(), line, fields: new Map() });
    else if (!name) throw faultAt(line, 'write "name = value"');
    else if (fields.has(name)) throw faultAt(line, `${name} is given twice`);
    else fields.set(name, { value: unquoted(value.trim()), line });
  }
  return sections;
}

export function parseSection<Schema extends z.ZodType>({ fields, line }: Section, schema: Schema): z.output<Schema> {
  const parsed = schema.safeParse(Object.fromEntries([...fields].map(([name, { value }]) => [name, value])));
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues, isStray = issue.code === "unrecognized_keys";
  const name = String(isStray ? issue.keys[0] : issue.path[0]);
  throw faultAt(fields.get(name)?.line ?? line, `${name} ${isStray ? "is not known here" : issue.message}`);
}

export function writeSections(signature: string, sections: readonly (readonly [name: string, Fields])[]): Uint8Array {
  const lines = sections.flatMap(([name, fields]) => [
    ...name ? ["", `[${name}]`] : [],
    ...Object.entries(fields).flatMap(([key, value]) => value === undefined ? [] : `${key} = ${quoted(value)}`.trim()),
  ]);
  return new TextEncoder().encode([`${signature} ${VERSION}`, ...lines, ""].join("\r\n"));
}
