import { boot } from "trapline/testing";
import { Message } from "../../sdk/gem/events.ts";
import { findText } from "../../services/screen-text.ts";
import { gemProgram } from "../aes/support.ts";

export const alertOf = `move.l #alert,addrin\n move.w #1,intin\n moveq #52,d0\n bsr aes`;

/** A 68000 accessory. By default it shows the alert "This is TITLE" when it is opened. */
export const accessory = (title, { start = "", open = alertOf, rest = "" } = {}) =>
  gemProgram(`
    lea stack,sp
    ${start}
    moveq #10,d0
    bsr aes
    move.w d0,intin
    move.l #title,addrin
    moveq #35,d0
    bsr aes
  again:
    move.l #message,addrin
    moveq #23,d0
    bsr aes
    cmpi.w #${Message.AC_OPEN},message
    bne again
    ${open}
    bra again
  title: dc.b "  ${title}",0
  alert: dc.b "[1][This is ${title}][Fine]",0
    even
    ${rest}
  `);

/** A machine at the desktop, with helpers. `plugins` have their launchers on C:. */
export async function bootDesk(plugins, files = {}, options = {}) {
  const given = plugins.map((plugin) => typeof plugin === "string" ? { plugin, start: "launchers" } : plugin);
  const st = await boot({ desktop: true, plugins: given, files, ...options });
  await st.see("Desk");
  await st.wait(500);
  return Object.assign(st, {
    sees: (text) => findText(st.system, text).length > 0,
    running: () => st.system.aes.accessories.list.map(({ name }) => name),
    rows: () => st.views.get("listbox", "Accessories").children.map(({ label }) => label),
    file: (name) => Deno.readTextFileSync(`${st.folder}/${name}`),
    async dropDeskMenu() {
      const { x, y } = await st.see("Desk");
      await st.send({ type: "pointer", x, y, buttons: 0 });
      await st.see("About");
    },
    async deskMenu(item) {
      await this.dropDeskMenu();
      const { x, y } = await st.see(item);
      await st.click(x, y);
      await st.until(() => st.views.titles.length > 0 || findText(st.system, "This is").length > 0, 5);
    },
    /** Sees an accessory's alert, and answers it. */
    async dismiss(title) {
      await st.see(`This is ${title}`);
      await st.press("Return");
      await st.wait(200);
    },
    async choose(path) {
      const at = path.lastIndexOf("\\") + 1;
      await st.views.fill("Path", `${path.slice(0, at)}*.*`);
      await st.views.press("Return");
      await st.views.fill("Name", path.slice(at));
      await st.views.click("button", "OK");
    },
  });
}
