import { Buffer } from "node:buffer";
import { InputError } from "../../sdk/errors.ts";
import { safeName } from "../../services/home/files.ts";
import { Home } from "../../services/home/home.ts";
import { assert, fc, temporaryFolder, test } from "../support/testing.ts";

const COLOR = '{\r\n "version": 1, "hardware": { "monitor": "color" }, "later": [1]\r\n}';

test("the samples are put on C: once, so that they can be deleted", () => {
  using folder = temporaryFolder();
  const { drive } = new Home(`${folder.path}/new/home`);
  Deno.removeSync(`${drive}/SAMPLES/ECHO.TOS`);
  new Home(`${folder.path}/new/home`);
  assert.throws(() => Deno.statSync(`${drive}/SAMPLES/ECHO.TOS`));
  assert.ok(Deno.statSync(`${drive}/SAMPLES/HELLO.TTP`).isFile);
});

test("settings read as editors save them, and keep what others have put there", () => {
  for (const content of [COLOR, `\ufeff${COLOR}`, Buffer.from(`\ufeff${COLOR}`, "utf16le")]) {
    using folder = temporaryFolder({ "settings.json": content, "C/X": "" });
    const [one, other] = [new Home(folder.path).settings, new Home(folder.path).settings];
    assert.deepEqual(one.value.hardware, { rom: null, monitor: "color", kilobytes: 4096 });
    one.update(({ preferences }) => ({ preferences: { ...preferences, sound: false } }));
    other.update(({ hardware }) => ({ hardware: { ...hardware, kilobytes: 512 } }));
    const { version, later, preferences, hardware } = JSON.parse(Deno.readTextFileSync(`${folder.path}/settings.json`));
    assert.deepEqual([version, later, preferences.sound, hardware.kilobytes], [1, [1], false, 512]);
  }
});

test("settings that are damaged or too new are refused in one line, and left alone", () => {
  using folder = temporaryFolder({ "C/X": "" });
  const path = `${folder.path}/settings.json`;
  const refusal = (content) => {
    Deno.writeTextFileSync(path, content);
    try {
      new Home(folder.path);
    } catch (error) {
      assert.ok(error instanceof InputError && error.message.startsWith(path) && !error.message.includes("\n"), error);
      assert.equal(Deno.readTextFileSync(path), content);
      return error.message;
    }
  };
  assert.match(refusal('{"version": 2}'), /has version 2/);
  assert.match(refusal('{"hardware": {"monitor": "green"}}'), /hardware\.monitor/);
  assert.match(refusal(COLOR.slice(0, 20)), /not JSON/);
  fc.assert(fc.property(fc.oneof(fc.json(), fc.string()), (content) => void refusal(content)), { numRuns: 60 });
});

test("a name from outside is one name inside its folder", () => {
  fc.assert(fc.property(fc.string({ unit: fc.constantFrom(..."./\\:a \0é"), maxLength: 300 }), (name) => {
    assert.match(safeName(name), /^[^./\\:\0][^/\\:\0]{0,79}$/);
  }));
});
