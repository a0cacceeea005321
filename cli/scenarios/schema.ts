import { isAbsolute } from "node:path";
import { z } from "zod";
import { CALLS } from "../../sdk/calls/calls.ts";
import { textPackets } from "../../sdk/key-packets.ts";
import { parseChord } from "../../sdk/views/keys.ts";
import { settings } from "../../services/sandbox/schemas.ts";
import { clock, memorySize } from "../options.ts";
import { grants, MODES } from "../policy/policy.ts";
import { formatVersion, parseWithin } from "../yaml-file.ts";

/** A transform by a function that throws its advice. */
function reading<Value>(read: (text: string) => Value): (text: string, context: z.RefinementCtx) => Value {
  return (text, context) => {
    try {
      return read(text);
    } catch (error) {
      context.addIssue((error as Error).message);
      return z.NEVER;
    }
  };
}

/** An object that would check nothing if it were empty. */
function someOf<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<Partial<z.output<z.ZodObject<Shape>>>, Partial<z.input<z.ZodObject<Shape>>>> {
  const advice = `give one or more of ${Object.keys(shape).join(", ")}`;
  const hasSome = (value: object): boolean => Object.values(value).some((field) => field !== undefined);
  return z.strictObject(shape).partial().refine(hasSome, advice) as never;
}

const words = z.string().min(1, "this is empty");
const seconds = z.number().positive();
const frames = z.int().positive();
const innerPath = words.refine(
  (path) => !isAbsolute(path) && !path.split(/[\\/]/).includes("..") && !path.includes(":"),
  "give a relative path with no drive and no ..",
);
const png = innerPath.regex(/\.png$/i, "give the name of a .png file");
const pattern = z.string().transform(reading((source) => new RegExp(source, "m")));
const textRules = { is: z.string(), contains: words, lacks: words, matches: pattern };
const text = z.union(
  [z.string().transform((is) => ({ is })), someOf(textRules)],
  "give the whole text in quotes, or is, contains, lacks or matches",
);
const place = z.union([words, z.tuple([z.int().nonnegative(), z.int().nonnegative()])], "give a text, or [x, y]");
const args = z.array(z.union([z.string(), z.int().transform(String)], "put this in quotes")).default([]);

const call = z.strictObject({
  name: words,
  args: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.number())])).optional(),
  result: z.int().optional(),
  times: z.int().nonnegative().optional(),
}).superRefine(({ name }, context) => {
  if (Object.values(CALLS).some((table) => Object.hasOwn(table, name))) return;
  context.addIssue({ code: "custom", path: ["name"], message: `there is no system call ${name}` });
});

const file = z.strictObject({ path: words, exists: z.boolean(), size: z.int().nonnegative(), sameAs: innerPath })
  .extend(textRules).partial().extend({ path: words })
  .refine((rules) => rules.exists !== false || Object.keys(rules).length === 2, "a missing file has nothing to check");

/** Each kind of step, by the field that names it. */
const STEPS = {
  run: z.strictObject({ run: words, args, within: seconds.optional() }),
  start: z.strictObject({ start: words, args }),
  type: z.strictObject({ type: words.transform(reading((typed) => (textPackets(typed), typed))) }),
  press: z.strictObject({ press: words.refine(parseChord, "give a key such as Return, F1 or Control+C") }),
  point: z.strictObject({ point: place }),
  click: z.strictObject({
    click: place,
    button: z.enum(["left", "right"]).default("left"),
    double: z.boolean().default(false),
  }),
  joystick: z.strictObject({
    joystick: z.array(z.enum(["up", "down", "left", "right", "fire"])),
    port: z.literal([0, 1]).default(1),
    frames: frames.optional(),
  }),
  wait: z.strictObject({
    wait: someOf({ console: words, text: words, screen: png, frames, exit: z.literal(true) }),
    within: seconds.optional(),
  }),
  expect: z.strictObject({
    expect: someOf({ status: z.int().min(0).max(0xff), output: text, log: text, file, call, screenshot: png }),
  }),
} as const;

type StepSchema = (typeof STEPS)[keyof typeof STEPS];
export type Step = z.output<StepSchema>;
export type Expectation = z.output<typeof STEPS.expect>["expect"];
export type Wait = z.output<typeof STEPS.wait>["wait"];
export type TextRules = Partial<z.output<z.ZodObject<typeof textRules>>>;
export type CallRule = z.output<typeof call>;
export type FileRule = z.output<typeof file>;

const step = z.custom<z.input<StepSchema>>().transform((value, context): Step => {
  const verb = Object.keys(value ?? {}).find((key) => Object.hasOwn(STEPS, key)) as keyof typeof STEPS | undefined;
  if (verb) return parseWithin<Step>(STEPS[verb], value, context);
  context.addIssue(`a step needs one of the fields ${Object.keys(STEPS).join(", ")}`);
  return z.NEVER;
});

/** A name with no slash is a bundled plugin's. */
export function isFolder(plugin: string): boolean {
  return /^\.|[\\/]/.test(plugin);
}

const plugin = z.strictObject({
  plugin: words,
  grants: grants.optional(),
  settings: settings.optional(),
  start: z.enum(["resident", "launchers", "later"]).default("resident"),
});
const drive = z.strictObject({ path: words, mode: z.enum(MODES).default("cow") });

export const scenario = z.strictObject({
  version: formatVersion,
  name: words.optional(),
  machine: z.strictObject({
    monitor: z.enum(["mono", "color"]),
    memory: z.union([z.string(), z.number().transform(String)]).transform(reading(memorySize)),
    rom: words,
    engine: z.enum(["jit", "interpreter"]),
    clock: z.string().transform(reading(clock)),
    env: z.record(z.string(), z.string()),
    desktop: z.boolean(),
    strictAlignment: z.boolean(),
  }).partial().default({}),
  drives: z.record(
    z.string().regex(/^[A-Z]$/, "a drive is one capital letter"),
    z.union([words.transform((path) => drive.parse({ path })), drive], "give a path, or path and mode"),
  ).default({}),
  files: z.record(innerPath, z.union([z.string(), z.instanceof(Uint8Array)], "put the text in quotes")).default({}),
  plugins: z.array(
    z.union([words.transform((name) => plugin.parse({ plugin: name })), plugin], "give a name, or plugin and grants"),
  ).default([]),
  timeout: seconds.default(60),
  steps: z.array(step).min(1, "a scenario needs a step"),
}).superRefine(({ drives, files, plugins }, context) => {
  const refuse = (path: PropertyKey[], message: string): void => context.addIssue({ code: "custom", path, message });
  if (drives.C && (Object.keys(files).length > 0 || plugins.some(({ start }) => start === "launchers"))) {
    refuse(["drives", "C"], "files and launchers go on a temporary C:, so give this drive another letter");
  }
  for (const [index, given] of plugins.entries()) {
    if (isFolder(given.plugin) && !given.grants) {
      refuse(["plugins", index], "a plugin from a folder needs grants: all, or a list of permissions");
    }
  }
}, { when: ({ issues }) => issues.length === 0 });

/** A scenario as it is written, in a file or in TypeScript. */
export type Scenario = z.input<typeof scenario>;
export type ValidScenario = z.output<typeof scenario>;
