import { boot } from "../../cli/testing.ts";
import { SHARED } from "../support/testing.ts";
import { benchmark } from "./harness.ts";

const FOUR = ["hotwire", "codekeys", "multidesk", "popit"];
const ROUNDS = 7;

benchmark("utilities-idle", [SHARED], async (report) => {
  await using cleanUp = new AsyncDisposableStack();
  const files = { "BENCH.TOS": Deno.readFileSync(`${SHARED.path}/programs/BENCH.TOS`) }, sides = [];
  for (const names of [[], FOUR]) {
    const plugins = names.map((plugin) => ({ plugin, start: "launchers" }));
    const st = cleanUp.use(await boot({ desktop: true, plugins, files }));
    await st.until(() => st.system.front() === "desktop");
    await st.wait(1000);
    if (st.sandbox.running.size !== names.length) throw new Error(`only ${[...st.sandbox.running.keys()]} started`);
    sides.push({ st, best: Infinity });
  }
  // They take turns, so that a busy spell hits them both.
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of sides) {
      const start = performance.now();
      side.st.output = "";
      await side.st.run("C:\\BENCH.TOS", [], 2000);
      side.best = Math.min(side.best, (performance.now() - start) / 1000);
      if (!side.st.output.includes("done")) throw new Error(`BENCH.TOS printed ${side.st.output}`);
    }
  }
  const [alone, beside] = sides.map(({ best }) => best);
  report("BENCH.TOS from a bare desktop", alone, "s");
  report("HotWire, CodeKeys, MultiDesk and PopIt! slow it by", (beside / alone - 1) * 100, "%", { atMost: 5 });
});
