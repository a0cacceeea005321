import type { Link } from "../link.ts";
import type { ScreenContents } from "./screen.ts";

/** The calls that the host can draw in a ROM's place. */
export const DRAWN_CALLS = [
  "Bconout",
  "Cconws",
  "v_clrwk",
  "v_gtext",
  "v_justified",
  "v_pline",
  "v_pmarker",
  "vr_recfl",
  "v_bar",
  "v_fillarea",
  "v_arc",
  "v_pieslice",
  "v_circle",
  "v_ellarc",
  "v_ellpie",
  "v_ellipse",
  "v_rbox",
  "v_rfbox",
  "vro_cpyfm",
  "vrt_cpyfm",
] as const;

export type DrawnCall = typeof DRAWN_CALLS[number];
/** The cycles that each call costs the guest when the host draws it. */
export type Costs = Readonly<Partial<Record<DrawnCall, number>>>;

/** The VDI's 24 patterns, then its 12 hatches. */
export const FILL_COUNT = 36;

/**
 * Standing orders about what TOS draws. The host carries them out in the plugin's place in the chains, with no message
 * to the plugin, and drops them when it ends. Needs `drawing`.
 */
export interface Drawing {
  /**
   * Has the host draw these calls, with the guest's fonts and fills, wherever it gives the ROM's very pixels; the rest go
   * on down the chain. It replaces the last order. Only workstations that are opened after a plugin's first use of
   * `host.drawing` are known. The built-in TOS draws on the host anyway, and there it changes nothing.
   */
  accelerate(costs: Costs): void;
  /** Gets ahead of every hook that was installed later. */
  moveToFront(): void;
  /** How many of the ordered calls the host has drawn, and how many it has passed on. */
  counts(): { drawn: number; passed: number };
  /** The system's own font: 256 characters, each `height` bytes from the top down. */
  systemFont(height: 8 | 16): Uint8Array;
  /** Replaces that font for the VDI and the console, or puts it back. */
  setFont(height: 8 | 16, glyphs?: Uint8Array): void;
  /** The system's own fills, as sixteen words each. None until a ROM has opened a workstation. */
  systemFills(): number[][] | undefined;
  /** Replaces the fills that are given, by their index, and puts the others back. */
  setFills(fills: readonly (readonly number[] | null)[]): void;
  /** What the AES draws as the desk from now on, while the screen is in that resolution. With none, its own. */
  setDesk(image?: Pick<ScreenContents, "resolution" | "bytes">): void;
}

export function drawing(link: Link): Drawing {
  return {
    accelerate: (costs) => link.ask("drawing.accelerate", { costs }),
    moveToFront: () => link.ask("drawing.front", {}),
    counts: () => link.ask("drawing.counts", {}),
    systemFont: (height) => Uint8Array.fromBase64(link.ask("drawing.systemFont", { height })),
    setFont: (height, glyphs) => link.ask("drawing.setFont", { height, glyphs: glyphs?.toBase64() }),
    systemFills: () => link.ask("drawing.systemFills", {}),
    setFills: (fills) => link.ask("drawing.setFills", { fills }),
    setDesk: (image) =>
      link.ask("drawing.setDesk", { image: image && { resolution: image.resolution, bytes: image.bytes.toBase64() } }),
  };
}
