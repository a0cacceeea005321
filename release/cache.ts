/** `deno task bundle`, or a run that finds it out of date, makes the bundle that a checkout's cli/main.ts starts from. */
import { join } from "node:path";
import { CACHE, type CacheIndex, INDEX, isCurrent, readIndex, stampOf } from "../cli/cached-bundle.ts";
import { writeFileAtomically } from "../services/storage/atomic.ts";
import { lockName } from "../services/storage/lock.ts";
import { bundleHost, readSource, type Sources, sourcesOf } from "./host.ts";

/**
 * Bundles take turns in this many folders, so that a run which is still going finds its lazy imports. Files are numbered,
 * not hashed, since Deno keeps compiled code for every name that it has ever loaded.
 */
const SLOTS = 8;
const START = "cli/start.ts", ENTRY = "start.js";
const OWN_FILES = "services/storage/own-files.ts";
const ADAPTED: Readonly<Record<string, (text: string) => string>> = {
  // A slot lies as deep in the checkout as this file does, so its paths hold, and they lead to the source.
  [OWN_FILES]: (text) => text.replace(/(?<=const IS_BUILT: boolean = ).*/, "false;"),
  // `boot` starts from the source.
  "cli/boot/boot.ts": () => "export {};",
};

async function bundleInto(folder: string, sources: Sources): Promise<void> {
  const files = await bundleHost([START], sources, join(CACHE, "source"));
  const names = new Map([...files.keys()].map((name, index) => [name, name === ENTRY ? name : `${index}.js`]));
  Deno.mkdirSync(folder, { recursive: true });
  for (const [name, text] of files) {
    const code = text.replace(/(?<="\.\/)[\w-]+\.js(?=")/g, (other) => names.get(other) ?? other);
    Deno.writeTextFileSync(join(folder, names.get(name)!), code);
  }
}

async function renew(slot: number): Promise<void> {
  const stamps: Record<string, number> = {};
  // Each is stamped before it is read, so an edit in between leaves the bundle out of date, and not wrong.
  const read = (path: string): string => {
    stamps[path] = stampOf(path);
    const text = readSource(path);
    return ADAPTED[path]?.(text) ?? text;
  };
  let entry: string | undefined;
  try {
    ["deno.json", "deno.lock", "release/bundles.ts", "release/cache.ts", "release/host.ts"].forEach(read);
    await bundleInto(join(CACHE, `${slot}`), sourcesOf([START], read));
    entry = `${slot}/${ENTRY}`;
  } finally {
    const index: CacheIndex = { stamps: Object.entries(stamps), slot, entry, madeAt: Date.now() };
    writeFileAtomically(INDEX, new TextEncoder().encode(JSON.stringify(index)));
  }
}

Deno.mkdirSync(CACHE, { recursive: true });
{
  using lock = lockName(INDEX);
  const last = readIndex();
  if (lock && !(last?.entry && isCurrent(last))) await renew(((last?.slot ?? -1) + 1) % SLOTS);
}
