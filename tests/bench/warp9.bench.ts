import { ROM, SHARED } from "../support/testing.ts";
import { benchmark, race, runProcess, traplineCommand } from "./harness.ts";

const WITH = ["--plugin", "warp9"];
const draw = (...options) =>
  traplineCommand(["run", "--rom", ROM.path, ...options, `${SHARED.path}/programs/DRAW.PRG`]);
/** At real speed, a ROM draws for over six minutes. */
const DONE = { expect: "done", giveUpMs: 900_000 };

async function reportWallTimes(report, what, options, rounds, target) {
  const [plain, fast] = await race([draw(...options), draw(...options, ...WITH)], rounds, DONE);
  report(`${what}, without`, plain, "s");
  report(`${what}, with`, fast, "s");
  report(`${what}, with against without`, fast / plain, "times", target);
}

benchmark("warp9 ticks", [ROM, SHARED], async (report) => {
  const ticks = async (...options) =>
    [...(await runProcess(draw(...options), DONE)).stdout.matchAll(/^ticks-(\w+) (\w+)$/gm)]
      .map(([, scene, hex]) => ({ scene, count: parseInt(hex, 16) }));
  const plain = await ticks(), fast = await ticks(...WITH);
  plain.forEach(({ scene, count }, i) =>
    report(`${scene}: ${count} ticks against ${fast[i].count}`, count / fast[i].count, "times", { atLeast: 10 })
  );
});

benchmark("warp9 max", [ROM, SHARED], async (report) => {
  await reportWallTimes(report, "interpreter", ["--speed", "max", "--engine", "interpreter"], 3, { atMost: 1 });
  await reportWallTimes(report, "JIT", ["--speed", "max"], 3);
});

benchmark(
  "warp9 real",
  [ROM, SHARED],
  (report) => reportWallTimes(report, "interpreter", ["--speed", "real", "--engine", "interpreter"], 1, { atMost: 1 }),
  { minutes: 7 },
);
