import { FileList } from "../../../../plugins/fileutils/lookit/model/file-list.ts";
import { BLANK_QUERY, Search } from "../../../../plugins/fileutils/lookit/model/search.ts";
import { boot } from "../../systems.ts";

export const LOOK = { column: 0, tab: 8, base: "decimal" };
export const bytesOf = (content) => typeof content === "string" ? new TextEncoder().encode(content) : content;
export const numbered = (count) => Array.from({ length: count }, (_, line) => `line ${line + 1}\r\n`).join("");

/** A file list over files in memory. `reads` holds the path of each read. */
export function listOver(contents, room) {
  const all = new Map(Object.entries(contents).map(([path, content]) => [path, bytesOf(content)])), reads = [];
  const files = {
    stat: (path) => ({ size: all.get(path).length, attributes: 0 }),
    read: (path, { offset, length }) => (reads.push(path), all.get(path).subarray(offset, offset + length)),
  };
  return Object.assign(new FileList(files, () => {}, room), { reads });
}

export function documentOf(content, mode = "text") {
  const list = listOver({ FILE: content });
  return list.load(list.add({ path: "FILE", mode }));
}

export async function rowsOf(document, look = {}) {
  const rows = [];
  for (let row; (row = await document.show(rows.length, { ...LOOK, ...look })) !== undefined;) rows.push(row);
  return rows;
}

/** Each hit, as "row:column". */
export async function hitsIn(document, query) {
  const search = new Search(document, { ...BLANK_QUERY, ...query }), hits = [];
  for (let row = 0, match; (match = await search.find(row, match));) {
    const place = await document.placeOf(match.start, LOOK);
    hits.push(`${row = place.row}:${place.column}`);
  }
  return hits;
}

/** A machine with LookIt! installed, and ways to look at it. With `args`, it has been started. */
export async function bootLookIt(files, args, options) {
  const st = await boot({
    plugins: [{ plugin: "lookit", start: "launchers" }],
    files: { "UTILITY/LOOKIT.CFG": "LOOKIT 1", ...files },
    ...options,
  });
  const { views, sandbox, machine } = st, printed = [];
  machine.events.on("printer", ({ byte }) => printed.push(byte));
  const screen = () => sandbox.views.stack.find(({ tree }) => tree.title === "LookIt! View")?.tree;
  const isBusy = () => [...sandbox.running.values()].some((plugin) => sandbox.errands.isBusyFor(plugin));
  async function settle() {
    do await st.wait(10); while (isBusy());
  }
  Object.assign(st, {
    screen,
    settle,
    page: () => screen().children[0],
    rows: () => views.get("document", "File").value.split("\n"),
    status: () => views.get("document", "Status").value,
    lit: () => st.page().lines.filter((line) => line[0]?.inverse).map(([{ text }]) => text.trim()),
    listed: () => views.all("option").map(({ label }) => label.replace(/\s+/g, " ")),
    read: (name) => Deno.readTextFileSync(`${st.folder}/${name}`),
    /** What has been printed since the last call. */
    paper: () => String.fromCharCode(...printed.splice(0)),
    async keys(...chords) {
      for (const chord of chords) await views.press(chord).then(settle);
    },
    enter: (text) => views.type(`${text}\n`).then(settle),
    hold: (down, ...scancodes) => st.send(...scancodes.map((scancode) => ({ type: "key", scancode, down }))),
    point: (x, y, buttons) => st.send({ type: "pointer", x, y, buttons }),
    /** Whether the bell rings meanwhile. */
    async rings(...chords) {
      const { registers } = machine.chips.psg, VOLUME_A = 8;
      registers[VOLUME_A] = 0;
      await st.keys(...chords);
      return registers[VOLUME_A] !== 0;
    },
    async start(...args) {
      st.ended = st.launch("C:\\UTILITY\\LOOKIT.PRG", args);
      await st.until(() => views.titles.length > 0);
      await settle();
    },
    quit: () => views.press("Control+Q").then(() => st.finish(st.ended)),
  });
  if (args) await st.start(...args);
  return st;
}
