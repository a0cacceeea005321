/** `deno task bench [NAME...]` runs the benchmarks of each `*.bench.ts` here, and exits 1 if a target is missed. */
import { benchmarks } from "./harness.ts";

const modules = [...Deno.readDirSync(import.meta.dirname)].map(({ name }) => name).filter((name) =>
  name.endsWith(".bench.ts")
);
for (const name of modules.sort()) await import(`./${name}`);

const names = benchmarks.map(({ name }) => name), unknown = Deno.args.find((name) => !names.includes(name));
if (unknown) {
  console.error(`there is no benchmark "${unknown}"; choose from: ${names.join(", ")}`);
  Deno.exit(2);
}

function report(what, value, unit = "", { atLeast, atMost } = {}) {
  const target = atLeast !== undefined ? `at least ${atLeast}` : atMost !== undefined && `at most ${atMost}`;
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const figure = value >= 100 ? value.toFixed(0) : value.toPrecision(3);
  const verdict = target ? `${met ? "ok" : "MISSED"}: ${target}` : "";
  console.log(`  ${what.padEnd(52)}${figure.padStart(9)} ${unit.padEnd(7)} ${verdict}`.trimEnd());
  if (!met) Deno.exitCode = 1;
}

for (const { name, needs, body, minutes } of benchmarks) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  if (minutes && Deno.args.length === 0) {
    console.log(`${name} (skipped: takes ${minutes} minutes, so it runs only when named)`);
    continue;
  }
  const missing = needs.filter((need) => !need.path).map((need) => need.what);
  console.log(missing.length > 0 ? `${name} (skipped: needs ${missing.join(" and ")})` : name);
  if (missing.length > 0) continue;
  try {
    await body(report);
  } catch (error) {
    console.log(`  FAILED: ${error.message}`);
    Deno.exitCode = 1;
  }
}
