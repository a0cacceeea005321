import { ROM, SHARED, temporaryFolder, tool } from "../support/testing.ts";
import { benchmark, race, runProcess, traplineCommand } from "./harness.ts";

const HATARI = tool("hatari");
const FASTEST_HATARI = (
  "--monitor mono --fast-forward on --fast-boot on --conout 2 --memsize 4 --cpu-exact off --compatible off " +
  "--timer-d on --frameskips 8 --disable-video on --sound off"
).split(" ");

benchmark("draw", [SHARED, ROM, HATARI], async (report) => {
  using folder = temporaryFolder({ "DRAW.PRG": Deno.readFileSync(`${SHARED.path}/programs/DRAW.PRG`) });
  const program = `${folder.path}/DRAW.PRG`;
  const [expect] = Deno.readTextFileSync(`${SHARED.path}/programs/DRAW.expected`).match(/sum-blits \w+/);
  const [ours] = await race([traplineCommand(["run", program])], 7, { expect });
  const env = { SDL_VIDEODRIVER: "dummy", SDL_AUDIODRIVER: "dummy", HOME: folder.path };
  const hatari = [HATARI.path, "--tos", ROM.path, ...FASTEST_HATARI, program];
  const { seconds } = await runProcess(hatari, { env, until: "done", expect });
  report("DRAW.PRG", ours, "s");
  report("DRAW.PRG, Hatari with EmuTOS at its fastest", seconds, "s");
  report("speed over Hatari's", seconds / ours, "times", { atLeast: 20 });
});
