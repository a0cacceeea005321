import type { Host } from "trapline/plugin";

export default function activate(host: Host): void {
  let showing: Promise<void> | undefined;
  // The accessory starts at every boot, so the views wait until they are wanted.
  const open = (): Promise<void> =>
    showing ??= import("./box.tsx").then(({ openBox }) => openBox(host)).finally(() => showing = undefined);
  host.onLaunch((launch) => launch.kind === "accessory" ? launch.onOpen(open) : open());
}
