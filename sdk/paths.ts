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

/** Unlike Fsfirst's, this mask may go on after a star, as in `*?M*.*`. With no dot it matches names with no extension. */
export function matchesMask(name: string, mask: string): boolean {
  const [names, masks] = [name, mask].map((text) => text.toUpperCase().split("."));
  return [0, 1].every((field) => matchesField(names[field] ?? "", masks[field] ?? ""));
}

/** As under TOS, a `?` also matches the nothing after a short name. */
function matchesField(text: string, mask: string): boolean {
  let ends = [0];
  for (const sign of mask) {
    if (ends.length === 0) return false;
    ends = sign === "*"
      ? Array.from({ length: text.length - ends[0] + 1 }, (_, offset) => ends[0] + offset)
      : ends.filter((at) => sign === "?" || text[at] === sign).map((at) => Math.min(at + 1, text.length));
  }
  return ends.includes(text.length);
}
