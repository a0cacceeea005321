import type { Host } from "trapline/plugin";
import { withRetry } from "trapline/sdk/views/retry.ts";
import { alert } from "trapline/views";
import { wipe } from "./wipe.ts";

const BOX = { title: "ZeroDisk", cancel: "Abort" };
const TITLE = "ZeroDisk empties a floppy in a moment.\n\nWith thanks to CodeHead's original.";
const EXPLANATION = "It wipes the directory and the FATs. The disk\nkeeps its format and its boot sector.";

async function run(host: Host): Promise<void> {
  if (await alert(TITLE, ["OK", "Abort"], { ...BOX, icon: "note" }) === "Abort") return;
  if (await alert(EXPLANATION, ["Continue", "Abort"], { ...BOX, icon: "note" }) === "Abort") return;
  for (;;) {
    const drive = await alert("Which drive holds the disk?", ["A", "B", "Abort"], BOX);
    if (drive === "Abort") return;
    const warning = `Every file on the disk in drive ${drive} will be gone\nfor good.`;
    if (await alert(warning, ["Kaboom!", "Abort"], { ...BOX, icon: "stop", default: "Abort" }) === "Abort") return;
    const free = await withRetry(() => wipe(host.sectors, drive));
    if (free === undefined) continue;
    const report = `Drive ${drive} has ${free.toLocaleString("en-US")} bytes free.`;
    if (await alert(report, ["Quit", "More"], { ...BOX, icon: "note", cancel: "Quit" }) === "Quit") return;
  }
}

export default function activate(host: Host): void {
  host.onLaunch(() => run(host));
}
