/** A user for GEM, on either system: it reads the screen's pixels, and works the mouse and the keys. */
import { saveScreenshot } from "../../cli/run/recordings.ts";
import { millisecondsToCycles } from "../../kernel/clock.ts";
import { GATE_OPCODE } from "../../kernel/routines.ts";
import { encodeAtari } from "../../sdk/charset.ts";
import { keystrokeFor } from "../../sdk/keyboard.ts";
import { LineA } from "../../sdk/linea-variables.ts";
import { FontHeader } from "../../sdk/raster/font.ts";
import { layOutTree } from "../../services/tos/aes/builder.ts";
import { AesClient } from "../../services/tos/aes/client.ts";
import { typeKey } from "../../services/typing.ts";
import { bootStation, SCRIPT_GATE, SCRIPT_PROGRAM, systemCalls } from "./station.ts";

const SMALL_FONT = 1;

/** `bootStation`, with `st.user`. */
export async function bootGem(files = {}, options = {}) {
  const st = await bootStation(files, options);
  return Object.assign(st, { user: gemUser(st) });
}

/** Where a text stands on the screen, plain or inverted, in the system font or the icons' font. */
function findText({ machine: { bus, chips }, system }, text, small) {
  const lineA = system.lineA?.base ?? system.findings.lineA;
  if (!lineA || !bus.read32(lineA + LineA.FONT_RING)) return [];
  const font = bus.read32(small ? lineA + LineA.FONT_RING : lineA + LineA.DEF_FONT);
  const [cell, height, stride] = ["maxCellWidth", "formHeight", "formWidth"].map((f) =>
    bus.read16(font + FontHeader[f])
  );
  const form = bus.readBytes(bus.read32(font + FontHeader.form), stride * height);
  const dots = [...encodeAtari(text)].flatMap((code, column) =>
    Array.from({ length: cell * height }, (_, i) => {
      const [x, y] = [i % cell, Math.floor(i / cell)], bit = code * cell + x;
      return { x: column * cell + x, y, ink: form[y * stride + (bit >> 3)] >> 7 - (bit & 7) & 1 };
    })
  );
  // Two dots that must differ, so that blank screen is passed over at once.
  const [inkAt, paperAt] = [dots.find(({ ink }) => ink), dots.find(({ ink }) => !ink)];
  const { width: across, height: down, rgba } = chips.shifter.picture();
  const screen = { width: bus.read16(lineA + LineA.V_REZ_HZ), height: bus.read16(lineA + LineA.V_REZ_VT) };
  const colors = new Uint32Array(rgba.buffer), [stepX, stepY] = [across / screen.width, down / screen.height];
  const pixel = (x, y) => colors[y * stepY * across + x * stepX];
  const word = (name, index = 0) => bus.read16(lineA + LineA[name] + 2 * index);
  const [left, top] = word("M_HID_CT")
    ? [-99, -99]
    : [word("GCURX") - word("M_POS_HX"), word("GCURY") - word("M_POS_HY")];
  const shape = Array.from({ length: 16 }, (_, row) => word("MASK_FORM", 2 * row) | word("MASK_FORM", 2 * row + 1));
  const underPointer = (x, y) => (x - left | y - top) >>> 4 === 0 && (shape[y - top] << x - left & 0x8000) !== 0;
  const width = cell * text.length, found = [];
  for (let y = 0; y + height <= screen.height; y++) {
    for (let x = 0; x + width <= screen.width; x++) {
      const seen = [];
      if (!underPointer(x + inkAt.x, y + inkAt.y) && !underPointer(x + paperAt.x, y + paperAt.y)) {
        if (pixel(x + inkAt.x, y + inkAt.y) === pixel(x + paperAt.x, y + paperAt.y)) continue;
      }
      const fits = (dot) =>
        underPointer(x + dot.x, y + dot.y) ||
        (seen[dot.ink] ??= pixel(x + dot.x, y + dot.y)) === pixel(x + dot.x, y + dot.y);
      if (dots.every(fits) && seen[1] !== undefined && seen[0] !== undefined && seen[0] !== seen[1]) {
        found.push({
          x: x + (width >> 1),
          y: y + (height >> 1),
          left: x,
          top: y,
          inverted: (seen[0] & 0xffffff) === 0,
        });
      }
    }
  }
  return found;
}

export function gemUser(st) {
  const { machine, system } = st;
  const point = (at, buttons) => machine.input.send({ type: "pointer", x: at.x, y: at.y, buttons }, "test");
  const user = {
    /** Lets emulated time pass, after all input has arrived. */
    async pause(milliseconds = 100) {
      await st.until(() => machine.input.idle);
      const end = machine.cpu.cycles + millisecondsToCycles(milliseconds);
      await st.until(() => machine.cpu.cycles >= end, milliseconds / 1000 + 1);
    },

    /** The middle of each place where `text` stands, top first. `inverted` says that it is selected. */
    findAll: (text) => [0, SMALL_FONT].flatMap((small) => findText(st, text, small)),
    sees: (text) => user.findAll(text).length > 0,

    /** Waits for a text, and gives its first place. A point is given back as it is. */
    async find(target, seconds = 10) {
      if (typeof target !== "string") return target;
      for (let waited = 0, step = 50; waited < seconds * 1000; waited += step, step *= 1.5) {
        const [place] = user.findAll(target);
        if (place) return place;
        await user.pause(step);
      }
      throw new Error(`"${target}" is not on the screen`);
    },

    /** `target` is a text or a point. */
    async move(target, buttons = 0) {
      const at = await user.find(target);
      point(at, buttons);
      await user.pause(60);
      return at;
    },

    /** Waits out the double-click time afterwards. */
    async click(target, { clicks = 1, buttons = 1 } = {}) {
      const at = await user.move(target);
      for (let click = 0; click < clicks; click++) {
        for (const held of [buttons, 0]) {
          point(at, held);
          await user.pause(30);
        }
      }
      await user.pause(400);
    },

    doubleClick: (target) => user.click(target, { clicks: 2 }),

    async drag(from, to) {
      const end = await user.find(to);
      point(await user.move(from), 1);
      await user.pause(300);
      await user.move(end, 1);
      await user.move(end, 0);
      await user.pause(200);
    },

    async menu(title, item) {
      await user.move(title);
      await user.pause();
      await user.click(item);
    },

    /** "\r" is Return, "\t" Tab, "\b" Backspace and "\x1b" Escape. */
    async type(text) {
      for (const code of encodeAtari(text)) {
        typeKey(machine, keystrokeFor(code), "test");
        // A ROM's AES loses keys that come faster than it draws.
        if (system.kind === "rom") await user.pause(50);
      }
      await user.pause();
    },

    async press(scancode, modifiers = {}) {
      typeKey(machine, { scancode, ...modifiers }, "test");
      await user.pause();
    },

    screenshot: (path) => saveScreenshot(machine, path),

    /** Starts a program, and gives a function that waits for its end. */
    launch(path, args = []) {
      let end;
      system.launch({ path, args }).then((result) => end = result);
      return async (seconds) => (await st.until(() => end, seconds), end);
    },

    /**
     * Starts a generator as a GEM application: `user.start(function* (aes, tos) { ... })`. Gives a function that waits
     * for its result. `aes.tree(plan)` lays a tree out.
     */
    start(body) {
      let result;
      Deno.writeFileSync(`${st.path}/SCRIPT.PRG`, SCRIPT_PROGRAM);
      machine.bus.write16(SCRIPT_GATE, GATE_OPCODE);
      machine.routines.openGate(SCRIPT_GATE, function* () {
        const tos = systemCalls(machine, system), aes = new AesClient(machine);
        yield* aes.call("appl_init");
        const { charWidth: width, charHeight: height } = yield* aes.call("graf_handle");
        aes.tree = function* (plan, cell = { width, height }) {
          const layout = layOutTree(plan, cell);
          return layout.place(machine.bus, yield* tos.Malloc(layout.size));
        };
        result = yield* body(aes, tos);
        yield* aes.call("appl_exit");
        yield* tos.Pterm(0);
      });
      const ended = user.launch("C:\\SCRIPT.PRG");
      return async (seconds) => {
        const end = await ended(seconds);
        if (end.kind !== "exit") throw new Error(`the script ended with ${JSON.stringify(end)}`);
        return result;
      };
    },
  };
  return user;
}
