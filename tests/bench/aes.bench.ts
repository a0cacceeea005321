import { bootGem } from "../support/gem.ts";
import { benchmark } from "./harness.ts";

const IDLE_SECONDS = 300;

/** The share of one core, in percent, that a machine at real speed takes while its program waits. */
async function idleCost(wait) {
  using st = await bootGem();
  st.user.start(wait);
  await st.user.pause(20_000);
  const before = process.cpuUsage();
  await st.user.pause(IDLE_SECONDS * 1000);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e4 / IDLE_SECONDS;
}

benchmark("aes", [], async (report) => {
  report("waiting in Cconin", await idleCost((_, tos) => tos.Cconin()), "% of a core");
  const events = { events: 0x13, buttonMask: 1, buttonState: 1 };
  report("waiting in evnt_multi", await idleCost((aes) => aes.wait(events)), "% of a core", { atMost: 1 });
});
