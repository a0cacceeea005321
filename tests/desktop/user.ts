/** Someone at the desktop, with eyes, a mouse and a keyboard. A target is a text on the screen, or `{ x, y }`. */
import { encode } from "fast-png";
import { CYCLES_PER_SECOND } from "../../kernel/clock.ts";
import { keystrokeFor, Scancode } from "../../sdk/keyboard.ts";
import { bootStation } from "../support/station.ts";
import { findText, pixelsOf } from "./reading.ts";

const PATIENCE_LOOKS = 25;

export async function bootDesktop(files = {}, options = {}) {
  const st = await bootStation(files, { boot: true, memory: 1 << 20, ...options });
  const { bus, chips: { shifter }, cpu, input } = st.machine;
  const look = () => pixelsOf(bus.readBytes(shifter.base, 32_000), shifter.resolution);
  const press = (scancode, down) => input.send({ type: "key", scancode, down }, "user");
  let pointer;

  async function pause(seconds = 0.2) {
    await st.until(() => input.idle);
    const end = cpu.cycles + seconds * CYCLES_PER_SECOND;
    await st.until(() => cpu.cycles >= end, seconds + 1);
  }

  function point(place, buttons, seconds = 0.03) {
    input.send({ type: "pointer", x: (pointer = place).x, y: place.y, buttons }, "user");
    return pause(seconds);
  }

  const locate = (target) => typeof target === "string" ? user.see(target) : target;
  /** The pointer would hide part of a word. */
  const stepAside = () => point({ x: look().width - 1, y: shifter.resolution === 2 ? 399 : 199 }, 0, 0.1);

  const user = Object.assign(st, {
    pause,
    finds: (text) => findText(look(), text),
    read: (name) => Deno.readTextFileSync(`${st.path}/${name}`),
    names: (folder = "") => [...Deno.readDirSync(`${st.path}/${folder}`)].map(({ name }) => name).sort(),

    screenshot(path) {
      const { width, height, rgba } = shifter.picture();
      Deno.writeFileSync(path, encode({ width, height, data: rgba }));
    },

    async see(text) {
      for (let looks = 0; looks < PATIENCE_LOOKS; looks++, await pause()) {
        const found = user.finds(text);
        if (found) return found;
      }
      const path = Deno.makeTempFileSync({ suffix: ".png" });
      user.screenshot(path);
      throw new Error(`"${text}" is not on the screen, which is saved as ${path}`);
    },

    async click(target, clicks = 1) {
      const place = await locate(target);
      await point(place, 0);
      for (let click = 0; click < clicks; click++) for (const buttons of [1, 0]) await point(place, buttons);
      await pause(0.4);
      await stepAside();
    },

    open: (target) => user.click(target, 2),

    async drag(from, to, whileHeld = () => {}) {
      const [start, end] = [await locate(from), await locate(to)];
      await point(start, 0);
      await point(start, 1, 0.4);
      await point({ x: start.x + end.x >> 1, y: start.y + end.y >> 1 }, 1);
      await point(end, 1, 0.1);
      whileHeld();
      await point(pointer, 0, 0.2);
      await stepAside();
    },

    async choose(menu, item) {
      await point({ ...await locate(` ${menu} `), y: 1 }, 0, 0.1);
      await user.click(item);
    },

    /** Does something with a key held down, such as "Control". */
    async holding(key, action) {
      press(Scancode[key], true);
      await action();
      press(Scancode[key], false);
      await pause(0.02);
    },

    /** Keys by name, such as "Return" or "Control+N". */
    async keys(...chords) {
      for (const names of chords.map((chord) => chord.split("+"))) {
        for (const name of names) press(Scancode[name], true);
        await pause(0.02);
        for (const name of names.reverse()) press(Scancode[name], false);
        await pause(0.1);
      }
    },

    async type(text) {
      for (const character of text) {
        const { scancode, shift } = keystrokeFor(character.charCodeAt(0));
        const name = Object.keys(Scancode).find((name) => Scancode[name] === scancode);
        await user.keys(shift ? `LeftShift+${name}` : name);
      }
    },
  });
  await pause(0.5);
  await stepAside();
  return user;
}
