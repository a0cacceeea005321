/** Art Gallery's service, by which a paint program has pictures loaded into its work screen. */
import type { Host, Remote, ScreenContents } from "trapline/plugin";
import { isResolution } from "trapline/sdk/pictures/screen.ts";

/** What a paint program offers. */
interface Canvas {
  /** That of the active work screen: 0, 1 or 2. Nothing while the program takes no pictures. */
  resolution(): number | undefined;
  load(screen: ScreenContents): void;
}

export interface WorkScreen {
  readonly resolution: number;
  load(screen: ScreenContents): Promise<void>;
}

/** Gives a function that finds the work screen of the program that offered one last, if that still answers. */
export function acceptCanvases(host: Host): () => Promise<WorkScreen | undefined> {
  let offered: Remote<Canvas> | undefined;
  host.services.provide({ offerCanvas: (canvas: Remote<Canvas>): void => void (offered = canvas) });
  return async () => {
    const canvas = offered;
    const resolution = await Promise.try(() => canvas?.resolution()).catch(() => undefined);
    if (!canvas || typeof resolution !== "number" || !isResolution(resolution)) return undefined;
    return { resolution, load: async (screen) => await canvas.load(screen) };
  };
}
