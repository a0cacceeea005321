import { COMMAND_KEYS } from "trapline/sdk/views/keys.ts";
import { alert, isKey, type KeyEvent } from "trapline/views";
import { Editor } from "./model/editor.ts";
import { ROW_BYTES } from "./model/hex.ts";
import { writeChange } from "./model/writing.ts";
import { type Viewer, VIEWING } from "./viewer.ts";

const MOVES = new Map([["Left", [-1, 0]], ["Right", [1, 0]], ["Up", [0, -1]], ["Down", [0, 1]], ["Backspace", [
  -1,
  0,
]]]);

/** At a hit, the cursor starts there. */
export async function startEditing(viewer: Viewer): Promise<void> {
  const { document: { source }, cursor, height } = viewer, offset = viewer.entry.top * ROW_BYTES;
  if (viewer.isText || source.size === 0) return viewer.session.bell();
  const editor = new Editor({ offset, bytes: await source.read(offset, offset + height * ROW_BYTES) });
  if (cursor) editor.pointAt(cursor.row, cursor.column);
  viewer.activity = { kind: "editing", editor };
}

async function finishEditing(viewer: Viewer, { change }: Editor): Promise<void> {
  const { session, document: { source } } = viewer;
  viewer.activity = VIEWING;
  if (!change) return;
  if (await alert(`Write the changes to ${source.path}?`, ["OK", "Cancel"], { title: "Edit Mode" }) !== "OK") return;
  source.forget();
  await writeChange(session.host.files, source.path, change, session.options);
  viewer.note = "Written";
}

export function editWithKey(viewer: Viewer, editor: Editor, event: KeyEvent): Promise<void> | void {
  const move = MOVES.get(event.key), typed = event.key === "Insert" ? "\0" : event.character;
  if (move) editor.move(move[0], move[1]);
  else if (isKey(event, "Return", "Enter")) return finishEditing(viewer, editor);
  else if (isKey(event, "Undo", "Escape")) viewer.activity = VIEWING;
  else if (event.key === "Tab") editor.switchField();
  else if (event.shift & COMMAND_KEYS || !editor.type(typed)) viewer.session.bell();
}
