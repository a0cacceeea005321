import { cpSync } from "node:fs";
import { traplineArguments } from "../support/emulator.ts";
import { assert, ROOT, temporaryFolder, test } from "../support/testing.ts";

const COPIED = "automation cli emulator kernel release sdk services deno.json deno.lock package.json".split(" ");
const MOST_FILES_LOADED = 10;

test("a checkout runs from its bundle while that is of the source as it is, and never after an edit", async () => {
  using checkout = temporaryFolder();
  for (const name of COPIED) cpSync(`${ROOT}/${name}`, `${checkout.path}/${name}`, { recursive: true });
  const env = {};
  async function deno(...args) {
    const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env, cwd: checkout.path }).output();
    return new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  }
  // Without the right to start a process, a run makes no bundle behind the test's back.
  const run = (...args) =>
    deno(
      ...traplineArguments(args).map((word) => word.replace(`${ROOT}/cli`, `${checkout.path}/cli`)).filter((word) =>
        !/^--allow-run/.test(word)
      ),
    );
  const reword = (path, word) =>
    Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace("run needs a PROGRAM", `run ${word} a PROGRAM`));

  assert.equal(await deno("task", "--quiet", "bundle"), "");
  env.DENO_COVERAGE_DIR = `${checkout.path}/coverage`;
  assert.equal(await run("run", `${ROOT}/samples/HELLO.TTP`, "you"), "hello, you\n");
  const loaded = [...Deno.readDirSync(env.DENO_COVERAGE_DIR)]
    .map(({ name }) => new URL(JSON.parse(Deno.readTextFileSync(`${env.DENO_COVERAGE_DIR}/${name}`)).url));
  const holding = (text) => loaded.find((url) => Deno.readTextFileSync(url).includes(text));
  assert.ok(loaded.length <= MOST_FILES_LOADED, loaded.join("\n"));
  assert.equal(holding('"node:module"'), undefined);
  // The bundler escapes strings, but not patterns. One wide character makes V8 hold a whole file at twice the size.
  assert.deepEqual(loaded.flatMap((url) => Deno.readTextFileSync(url).match(/.*\P{ASCII}.*/gu) ?? []), []);

  reword(holding("run needs a PROGRAM"), "craves");
  assert.match(await run("run"), /run craves a PROGRAM/);
  const source = `${checkout.path}/cli/run/run.ts`, { atime, mtime } = Deno.statSync(source);
  reword(source, "wants");
  Deno.utimeSync(source, atime, mtime);
  assert.match(await run("run"), /run wants a PROGRAM/);

  Deno.writeTextFileSync(`${checkout.path}/.cache/index.json`, "{");
  assert.match(await run("run"), /run wants a PROGRAM/);
});
