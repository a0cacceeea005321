/** `deno task vectors [--engine jit|interpreter|direct] DIR` runs the public single-instruction cases through the CPU. */
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { InputError } from "../../sdk/errors.ts";
import { readUserFile } from "../../services/storage/user-files.ts";
import { type CpuCase, parseCases } from "./file.ts";
import { Rig, type Way, WAYS } from "./rig.ts";

const USAGE = "usage: deno task vectors [--engine jit|interpreter|direct] DIR";
const SUFFIX = ".json.bin";
const PACKED_SUFFIX = `${SUFFIX}.gz`;
const MAX_MEGABYTES = 64;
const FAILURES_SHOWN_PER_FILE = 3;

/** Runs `action`, and makes any failure one line that starts with `subject`. */
function blaming<Result>(subject: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${subject}: ${error instanceof Error ? error.message : error}`);
  }
}

function readCases(path: string): CpuCase[] {
  const maxOutputLength = MAX_MEGABYTES << 20;
  const bytes = readUserFile(path, "a file of cases", maxOutputLength, "it");
  return parseCases(path.endsWith(PACKED_SUFFIX) ? gunzipSync(bytes, { maxOutputLength }) : bytes);
}

function main(args: string[]): boolean {
  const options = { engine: { type: "string", default: "interpreter" } } as const;
  const { values: { engine }, positionals } = blaming(
    USAGE,
    () => parseArgs({ args, options, allowPositionals: true }),
  );
  if (positionals.length !== 1 || !Object.hasOwn(WAYS, engine)) throw new InputError(USAGE);
  const folder = resolve(Deno.env.get("INIT_CWD") ?? ".", positionals[0]);
  const names = blaming(`cannot list ${folder}`, () => [...Deno.readDirSync(folder)])
    .map((entry) => entry.name).filter((name) => name.endsWith(SUFFIX) || name.endsWith(PACKED_SUFFIX)).sort();
  if (names.length === 0) throw new InputError(`${folder} holds no *${SUFFIX} or *${PACKED_SUFFIX} files`);

  const rig = new Rig(engine as Way);
  let total = 0, failed = 0;
  for (const name of names) {
    const cases = blaming(`cannot read ${name}`, () => readCases(resolve(folder, name)));
    const failures = cases.flatMap((each) => {
      const differences = rig.differences(each);
      return differences.length > 0 ? [`  ${each.name}: ${differences.join("; ")}`] : [];
    });
    if (failures.length > 0) {
      console.log([`${name}: ${failures.length} fail`, ...failures.slice(0, FAILURES_SHOWN_PER_FILE)].join("\n"));
    }
    total += cases.length;
    failed += failures.length;
  }
  if (engine === "jit") {
    console.log(`${rig.compiledCases} ran as compiled code, and the rest left it for the interpreter`);
  }
  console.log(`${total - failed} of ${total} cases pass`);
  return failed === 0;
}

try {
  Deno.exitCode = main(Deno.args) ? 0 : 1;
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  Deno.exitCode = 2;
}
