import { assembleProgram } from "../support/assembler.ts";
import {
  accessibilityFindings,
  boot,
  clickScreen,
  eventually,
  launchBrowser,
  openPage,
  seeOnScreen,
} from "../support/browser.ts";
import { assert, BROWSER, ROOT, testWith } from "../support/testing.ts";

/** Waits for a click, and ends with 1000 * the buttons + x + y. */
const CLICK = assembleProgram(`
    dc.w $a000
    move.l a0,a5
  wait: move.w -596(a5),d0
    beq wait
    mulu #1000,d0
    add.w -602(a5),d0
    add.w -600(a5),d0
    move.w d0,-(sp)
    move.w #$4c,-(sp)
    trap #1
`);

/** Hooks the joystick's vector, waits for a packet, and ends with the state of joystick 1. */
const JOYSTICK = assembleProgram(`
    move.w #34,-(sp)
    trap #14
    move.l d0,a5
    move.l 24(a5),a4
    move.l #moved,24(a5)
  wait: move.w state,d0
    beq wait
    move.l a4,24(a5)
    move.w d0,-(sp)
    move.w #$4c,-(sp)
    trap #1
  moved: move.b 2(a0),state+1
    rts
  state: dc.w 0
`);

/** Puts a meter on whatever the page sends to the speakers. */
function listenIn() {
  const connect = AudioNode.prototype.connect;
  AudioNode.prototype.connect = function (destination) {
    globalThis.meter = connect.call(this, new AnalyserNode(this.context));
    return connect.call(this, destination);
  };
}

function loudness() {
  const samples = new Float32Array(2048);
  globalThis.meter?.getFloatTimeDomainData(samples);
  return Math.max(...samples);
}

testWith([BROWSER], "the page, in Chromium", async ({ step }) => {
  await using server = await boot();
  await using browser = await launchBrowser();
  const page = await openPage(browser, server, { permissions: ["clipboard-write", "clipboard-read"] });
  const button = (name) => page.getByRole("button", { name }).first();
  const told = (text) => page.getByText(text).first().waitFor();
  const drop = async (name, bytes) => {
    await page.evaluate(([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, [name, [...bytes]]);
    await told(`${name} is running`);
  };

  await step("ECHO.TOS runs and hears what is typed and pasted, through a reload", async () => {
    await button("ECHO.TOS").click();
    await seeOnScreen(page, "say:");
    await page.keyboard.type("Grüße, ");
    await page.evaluate(() => navigator.clipboard.writeText("<b>ST</b>"));
    await page.keyboard.press("Control+Shift+V", { delay: 50 });
    await seeOnScreen(page, "say: Grüße, <b>ST</b>");
    await page.addInitScript(listenIn);
    await page.reload();
    await seeOnScreen(page, "say: Grüße, <b>ST</b>");
    await button("ST keys").click();
    await button(/^Shift$/).click();
    await button(/^1$/).click();
    await seeOnScreen(page, "say: Grüße, <b>ST</b>!");
    await page.keyboard.press("Enter");
    await told("ECHO.TOS ended with status 0");
    await told("heard [Grüße, <b>ST</b>!]");
  });

  await step("the keyboard alone leaves the screen, and runs a TTP with parameters", async () => {
    await page.keyboard.press("Shift+Tab");
    assert.notEqual(await page.evaluate(() => document.activeElement.className), "sink");
    await page.getByRole("searchbox").fill("hello");
    for (const key of ["Tab", "Enter", ..."you", "Enter"]) await page.keyboard.press(key);
    await told("HELLO.TTP ended with status 3");
  });

  await step("a dropped program gets a click where it was made", async () => {
    await drop("CLICK.TOS", CLICK);
    await clickScreen(page, 600, 37, { button: "right", delay: 0 });
    await told("CLICK.TOS ended with status 2637");
  });

  await step("the screen has whole pixels unless that wastes much of the room", async () => {
    const width = async () => (await page.locator(".glass > canvas").boundingBox()).width;
    await page.setViewportSize({ width: 1800, height: 1250 });
    await eventually(async () => await width() === 1280, width);
    await page.setViewportSize({ width: 1366, height: 1250 });
    await eventually(async () => await width() > 900 && await width() < 1000, width);
  });

  await step("a gamepad is joystick 1", async () => {
    await drop("STICK.TOS", JOYSTICK);
    await page.evaluate(() => {
      navigator.getGamepads = () => [null, { id: "A pad", axes: [1, -1], buttons: [] }];
      dispatchEvent(new Event("gamepadconnected"));
    });
    await told("STICK.TOS ended with status 9");
    await page.evaluate(() => void (navigator.getGamepads = () => []));
  });

  await step("the sound chip is heard", async () => {
    await drop("TUNE.TOS", Deno.readFileSync(`${ROOT}/samples/PLASMA.TOS`));
    await button("Fast-forward").click();
    await seeOnScreen(page, "[A][n][y]");
    await button("Fast-forward").click();
    await eventually(async () => await page.evaluate(loudness) > 0.02);
    await button("Pause").click();
    await told("Paused");
  });

  await step("every panel is clean under axe-core, wide and light or narrow and dark", async () => {
    const tabs = await page.locator("nav > button").all();
    for (const [index, tab] of tabs.reverse().entries()) {
      await page.emulateMedia({ colorScheme: index % 2 ? "dark" : "light" });
      await page.setViewportSize({ width: index % 2 ? 375 : 1366, height: 768 });
      await tab.click();
      assert.deepEqual(await accessibilityFindings(page), []);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }
    assert.deepEqual(page.problems, []);
  });

  await step("it says so when Trapline has stopped", async () => {
    await server.stop();
    await told("Trapline has stopped");
  });
});
