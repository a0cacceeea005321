/** The one place that names the test runner and the assertion library, so that a swap is one edit. */
import * as fc from "fast-check";
import { USUAL_TUNING } from "../../kernel/cpu/tuning.ts";

/** Most tests would be over before it, and leave the JIT untried. So within the tests' own process there is none. */
export const JIT_WARM_UP = USUAL_TUNING.warmUp;
USUAL_TUNING.warmUp = 0;

export { default as assert } from "node:assert/strict";
export { fc };

// Property tests are seeded, so a failure is the same failure on every machine.
fc.configureGlobal({ seed: 68000 });

export function test(name, body) {
  Deno.test(name, body);
}

/** Runs when the tests of the file that calls it are over. */
export function afterAll(body) {
  Deno.test.afterAll(body);
}

/** Wall time, and ample for a busy host. */
export const PATIENCE_MS = 30_000;

/** Waits until `look()` gives something true, and gives that. `explain` says what there was instead. */
export async function eventually(look, explain = () => look) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline;) {
    const found = await look();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 40));
  }
  throw new Error(`waited in vain: ${await explain()}`);
}

function find(what, path, optionalInCi = false) {
  try {
    return { what, path: Deno.realPathSync(path), optionalInCi };
  } catch {
    return { what, path: undefined, optionalInCi };
  }
}

/** A program on PATH, as something that a test needs. */
export function tool(name) {
  const folders = (Deno.env.get("PATH") ?? "").split(Deno.build.os === "windows" ? ";" : ":");
  const folder = folders.find((candidate) => find(name, `${candidate}/${name}`).path);
  return { what: name, path: folder && `${folder}/${name}`, optionalInCi: false };
}

export const ROOT = find("the project", `${import.meta.dirname}/../..`).path;
export const SHARED = find("../shared", `${ROOT}/../shared`);
export const ROM = find("a ROM in TRAPLINE_ROM", Deno.env.get("TRAPLINE_ROM") ?? "", true);
export const BROWSER = Deno.env.has("TRAPLINE_BROWSER")
  ? find("the browser in TRAPLINE_BROWSER", Deno.env.get("TRAPLINE_BROWSER"))
  : tool("chromium");

/** A test that needs things from outside the project. Without them it skips aloud; in CI only the ROM may be missing. */
export function testWith(needs, name, body) {
  const missing = needs.filter((need) => !need.path);
  if (missing.length === 0) return test(name, body);
  const reason = `needs ${missing.map((need) => need.what).join(" and ")}`;
  if (Deno.env.get("CI") && missing.some((need) => !need.optionalInCi)) {
    return test(name, () => Promise.reject(new Error(`CI ${reason}`)));
  }
  Deno.test({ name: `${name} (skipped: ${reason})`, ignore: true, fn: body });
}

/** A folder that is removed at the end of the block: `using folder = temporaryFolder({ "a/b.txt": "text" })`. */
export function temporaryFolder(files = {}) {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "trapline-" }));
  for (const [name, content] of Object.entries(files)) {
    const file = `${path}/${name}`;
    Deno.mkdirSync(file.slice(0, file.lastIndexOf("/")), { recursive: true });
    Deno.writeFileSync(file, typeof content === "string" ? new TextEncoder().encode(content) : content);
  }
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}
