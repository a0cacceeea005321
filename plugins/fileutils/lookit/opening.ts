/** The commands that choose which file shows. */
import { Shift } from "trapline/plugin";
import { folderOf } from "trapline/sdk/paths.ts";
import { alert, type FileRequest, type FileSelection, selectFiles } from "trapline/views";
import type { Mode } from "./model/document.ts";
import { EXTENSIONS, modeOf, MOST_FILES, type Wanted } from "./model/file-list.ts";
import type { Session } from "./session.ts";
import { askFileList, askRemovals } from "./views/file-dialogs.tsx";

const OPENERS = {
  any: { title: "Open", extensions: ["TXT", "DOC", "C", "S", "PRG", "ACC", "TOS"] },
  binary: { title: "Open Binary File", extensions: EXTENSIONS.binary },
  text: { title: "Open Text File", extensions: EXTENSIONS.text },
};

/** The selector opens in the folder of the last choice. */
export async function select(session: Session, request: FileRequest, mask = "*.*"): Promise<FileSelection | undefined> {
  const selection = await selectFiles({ path: session.folder + mask, advanced: true, ...request });
  if (selection) session.folder = folderOf(selection.paths[0]);
  return selection;
}

export async function open(session: Session, usual?: Mode): Promise<void> {
  const { title, extensions } = OPENERS[usual ?? "any"];
  const { paths = [], shift = 0 } = await select(session, { title, extensions: [...extensions, "*"] }) ?? {};
  const forced = shift & Shift.RightShift ? "text" : shift & Shift.LeftShift ? "binary" : undefined;
  await openFiles(session, paths.map((path) => ({ path, mode: forced ?? modeOf(path, usual) })), { views: true });
}

/** Lists them, and may show the first. */
export async function openFiles(
  session: Session,
  given: readonly Wanted[],
  { views }: { views: boolean },
): Promise<void> {
  const { list } = session, wanted = given.slice(0, MOST_FILES), excess = list.excess(wanted);
  if (excess > 0) {
    const others = list.entries.filter((entry) => !wanted.some(({ path }) => path === entry.path));
    const unwanted = await askRemovals(others, excess);
    if (!unwanted) return;
    list.remove(unwanted);
  }
  const [first] = wanted.map((file) => list.add(file));
  if (first && views) await session.view(first);
}

export async function showFileList(session: Session): Promise<void> {
  const { list, current, viewer } = session, answer = await askFileList(list, current);
  if (current && !list.entries.includes(current)) {
    session.current = undefined;
    session.leaveViewer();
  } else if (viewer && viewer.document !== viewer.entry.document) await session.view(viewer.entry);
  if (answer === "selector") await open(session);
  else if (answer) await session.view(answer);
}

export async function step(session: Session, direction: 1 | -1): Promise<void> {
  const { list: { entries }, current } = session;
  if (entries.length < (current ? 2 : 1)) return session.bell();
  const next = current ? entries[entries.indexOf(current) + direction] : entries[0];
  if (next) return await session.view(next);
  const text = `This is the ${direction > 0 ? "last" : "first"} file in the list.`;
  const answer = await alert(text, ["Wrap round", "&File List", "Cancel"], { title: "LookIt!" });
  if (answer === "Wrap round") await session.view(entries.at(direction > 0 ? 0 : -1)!);
  else if (answer === "&File List") await showFileList(session);
}
