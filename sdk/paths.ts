/** The parts of a guest path. */

/** The folder and the last name of a path, as they were written. */
export function splitPath(text: string): [folder: string, name: string] {
  const nameStart = Math.max(text.lastIndexOf("\\") + 1, text[1] === ":" ? 2 : 0);
  return [text.slice(0, nameStart), text.slice(nameStart)];
}

/** With the backslash at its end. */
export function folderOf(path: string): string {
  return splitPath(path)[0];
}

export function nameOf(path: string): string {
  return splitPath(path)[1];
}

/** The last name without its extension. */
export function stemOf(path: string): string {
  return nameOf(path).split(".")[0];
}

/** In upper case and without the dot. Empty if there is none. */
export function extensionOf(path: string): string {
  return nameOf(path).split(".")[1]?.toUpperCase() ?? "";
}
