/** Bundles the host so that a plain run loads a few files, for a release and for a checkout's cache alike. */
import { dirname, join, posix } from "node:path";
import { OWN_FOLDER, ownPath } from "../services/storage/own-files.ts";
import { bundle } from "./bundles.ts";
import { pathFrom, specifier } from "./output.ts";

/** Modules' texts by their paths in the checkout. */
export type Sources = ReadonlyMap<string, string>;

const CORE = "cli/run/run.ts";
const STATIC_IMPORT = /^(?:import|export)\s+(?!type\b)(?:[^;"]*?\sfrom\s+)?"(\.[^"]+\.tsx?)"/gm;
const LAZY_IMPORT = /\bimport\(\s*"(\.[^"]+\.tsx?)"/g;
/** Our libraries require only Node's own modules, and "node:module" would add a quarter to the start-up. */
const MAKES_REQUIRE = /^import \{ createRequire as (\w+) \} from "node:module";\nvar __require = \1\(.*$/m;
const REQUIRE = "var __require = (name) => process.getBuiltinModule(name);";
/** The parser of options imports these, and would use them only to start other programs. They take as long to load. */
const SELDOM_USED = /^import (\w+) from ("node:(?:fs|child_process)");$/gm;
const LOADED_ON_USE = "var $1 = new Proxy({}, { get: (_, name) => globalThis.process.getBuiltinModule($2)[name] });";

export function readSource(path: string): string {
  return Deno.readTextFileSync(ownPath(path));
}

function importsOf(path: string, text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, target]) => posix.join(posix.dirname(path), target));
}

/** The entries, and all that they import, however indirectly. */
export function sourcesOf(
  entries: readonly string[],
  read: (path: string) => string = readSource,
  kinds: readonly RegExp[] = [STATIC_IMPORT, LAZY_IMPORT],
): Sources {
  const sources = new Map(entries.map((path) => [path, read(path)]));
  for (const [path, text] of sources) {
    for (const target of kinds.flatMap((kind) => importsOf(path, text, kind))) {
      if (!sources.has(target)) sources.set(target, read(target));
    }
  }
  return sources;
}

/**
 * A bundler makes a chunk for each set of lazy imports that share a module, which would cut the core into dozens. So it
 * gets a copy of the source in which each lazily imported module imports the whole core.
 */
function stage(sources: Sources, folder: string): void {
  const core = sourcesOf([CORE], (path) => sources.get(path)!, [STATIC_IMPORT]);
  const lazy = new Set([...sources].flatMap(([path, text]) => importsOf(path, text, LAZY_IMPORT))).difference(core);
  for (const [path, text] of sources) {
    Deno.mkdirSync(dirname(join(folder, path)), { recursive: true });
    Deno.writeTextFileSync(join(folder, path), lazy.has(path) ? `import "${specifier(path, CORE)}";${text}` : text);
  }
}

/** Gives each file's text by its path below cli/, where the entries lie. The copy is made in `scratch`. */
export async function bundleHost(
  entries: readonly string[],
  sources: Sources,
  scratch: string,
): Promise<Map<string, string>> {
  stage(sources, scratch);
  const files = await bundle(entries.map((path) => join(scratch, path)), { codeSplitting: true })
    .finally(() => Deno.removeSync(scratch, { recursive: true }));
  const label = `${pathFrom(OWN_FOLDER, scratch)}/`;
  const adapt = (code: string): string =>
    code.replaceAll(label, "").replace(MAKES_REQUIRE, REQUIRE).replace(SELDOM_USED, LOADED_ON_USE);
  return new Map([...files].map(([path, code]) => [path, adapt(code)]));
}
