/** The page in Chromium: its frame rate, and what a machine with nothing to do costs. */
import { assembleProgram } from "../support/assembler.ts";
import { boot, launchBrowser, openPage } from "../support/browser.ts";
import { BROWSER, ROM } from "../support/testing.ts";
import { benchmark } from "./harness.ts";

const SECONDS = 5;
const TICKS_PER_SECOND = 100;

/** Changes the picture in every frame. */
const FLICKER = assembleProgram(`
    move.w #2,(sp)
    trap #14
    move.l d0,a5
  frame: addq.l #1,(a5)
    move.w #37,(sp)
    trap #14
    bra frame
`);

const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

/** Runs in the page. */
async function countFrames(seconds) {
  const counts = { painted: 0, refreshes: 0 };
  const context = document.querySelector("canvas").getContext("2d"), paint = context.putImageData;
  context.putImageData = (...args) => (counts.painted++, paint.apply(context, args));
  for (const end = performance.now() + seconds * 1000; performance.now() < end; counts.refreshes++) {
    await new Promise(requestAnimationFrame);
  }
  return { ...counts };
}

benchmark("page-frames", [BROWSER], async (report) => {
  await using browser = await launchBrowser();
  // The ST starts at 60 Hz in colour and at 71 Hz in mono. Headless Chromium's display has 60.
  for (const monitor of ["color", "mono"]) {
    await using server = await boot(["--monitor", monitor], { files: { "C/FLICKER.TOS": FLICKER } });
    const page = await openPage(browser, server);
    await page.getByRole("button", { name: "FLICKER.TOS" }).click();
    await sleep(2);
    const { painted, refreshes } = await page.evaluate(countFrames, SECONDS);
    report(`${monitor}: new frames shown`, painted / SECONDS, "a s", { atLeast: 58 });
    report(`${monitor}: the display's refreshes`, refreshes / SECONDS, "a s");
    await page.close();
  }
});

/** User and system time so far, from Linux's /proc. */
function cpuSeconds(pid) {
  const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

async function measureIdle(args, report) {
  await using browser = await launchBrowser();
  await using server = await boot(args);
  const page = await openPage(browser, server), inspector = await browser.newBrowserCDPSession();
  // A click starts the sound, as it would for a user.
  await page.locator(".glass > canvas").click();
  const times = async () => {
    const { processInfo } = await inspector.send("SystemInfo.getProcessInfo");
    return [cpuSeconds(server.pid), processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0)];
  };
  await sleep(3 * SECONDS);
  const before = await times();
  await sleep(2 * SECONDS);
  const [trapline, chromium] = (await times()).map((after, index) => (after - before[index]) / (2 * SECONDS) * 100);
  report("Trapline", trapline, "% core");
  report("Chromium, all processes", chromium, "% core");
  report("together", trapline + chromium, "% core", { atMost: 10 });
}

const LINUX = { what: "Linux", path: Deno.build.os === "linux" && "/proc" };

benchmark("page-idle", [BROWSER, LINUX], (report) => measureIdle([], report));
benchmark("page-idle-rom", [BROWSER, LINUX, ROM], (report) => measureIdle(["--rom", ROM.path], report));
