import type { Link } from "../link.ts";

export interface ScreenContents {
  /** 0 is low, 1 medium and 2 high. */
  readonly resolution: 0 | 1 | 2;
  /** Sixteen colours, as $0RGB. */
  readonly palette: readonly number[];
  /** 32,000 bytes of interleaved bit planes. */
  readonly bytes: Uint8Array;
}

/** The screen that is being shown, wherever in memory it lies. */
export interface Screen {
  /** Needs `screen:read`. */
  capture(): ScreenContents;
  /** Whether a text stands on the screen in a plain system font, or in another plugin's view. Needs `screen:read`. */
  shows(text: string): boolean;
  /** Needs `screen:write`, as those below do. */
  write(bytes: Uint8Array, offset?: number): void;
  setPalette(colors: readonly number[], first?: number): void;
  /** Shows these contents in place of the screen, where programs go on drawing. With none, it shows again. */
  cover(contents?: ScreenContents): void;
}

export function screen(link: Link): Screen {
  return {
    capture(): ScreenContents {
      const contents = link.ask<Omit<ScreenContents, "bytes"> & { bytes: string }>("screen.capture", {});
      return { ...contents, bytes: Uint8Array.fromBase64(contents.bytes) };
    },
    shows: (text) => link.ask("screen.shows", { text }),
    write: (bytes, offset = 0) => link.ask("screen.write", { bytes: bytes.toBase64(), offset }),
    cover: (contents) =>
      link.ask("screen.cover", { contents: contents && { ...contents, bytes: contents.bytes.toBase64() } }),
    setPalette: (colors, first = 0) => link.ask("screen.setPalette", { colors: [...colors], first }),
  };
}
