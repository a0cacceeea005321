import type { Host, Launch } from "trapline/plugin";
import { VERSION } from "trapline/sdk/version.ts";
import { alert, dialog } from "trapline/views";
import { type Choice, choiceIn, SIZES } from "./choice.ts";
import { RamDisk } from "./disk.ts";
import { connect } from "./driver.ts";
import { Menu } from "./menu.tsx";

const ABOUT = `Ramdisk ${VERSION}, by the Trapline authors\n\nWith thanks to CodeHead's original.`;

/** AUTO's programs start in the root. One that is opened on the desktop starts in its own folder. */
function isBooting({ path, folder }: Launch): boolean {
  return /^.:\\AUTO\\/.test(path) && folder.endsWith(":\\");
}

export default function activate(host: Host): void {
  let disk: RamDisk | undefined, disconnect: (() => void) | undefined;

  /** Makes the disk unless there is one, and gives the line that tells how it went. */
  function install({ drive, kilobytes }: Choice): string {
    const letter = disk?.letter ?? drive, verb = disk ? "found" : "installed";
    if (!disconnect && host.tos.info().drives.includes(letter)) return `No ramdisk: drive ${letter} is in use`;
    disk ??= new RamDisk(drive, kilobytes);
    disconnect ??= connect(host, disk);
    return `${disk.kilobytes} K ramdisk ${verb} as drive ${letter}`;
  }

  function installUnasked(): void {
    const { drive, kilobytes } = choiceIn(host.settings),
      line = install({ drive, kilobytes: kilobytes || SIZES.at(-1)! });
    if (!disconnect) host.log(line);
  }

  /** A reset clears the drive map, and with no launcher nothing runs to mend it. So the boot's first call does. */
  function returnUnasked(): void {
    const hook = host.hook("gemdos", "*", () => {
      hook.remove();
      installUnasked();
    });
  }

  async function wantsToGoOn(): Promise<boolean> {
    for (;;) {
      const answer = await alert(ABOUT, ["Continue", "Exit", "Cold Boot"], { icon: "note", cancel: "Exit" });
      if (answer !== "Cold Boot") return answer === "Continue";
      const warning = "A cold boot erases the ramdisk and all that is in memory.";
      if (await alert(warning, ["Restart", "Cancel"], { icon: "stop", default: "Cancel" }) === "Cancel") continue;
      host.programs.reset("cold");
      return false;
    }
  }

  function askChoice(countsDown: boolean): Promise<Choice> {
    const defaults = choiceIn(host.settings), taken = host.tos.info().drives;
    return dialog((done) => {
      function onDone(choice: Choice, isSaved: boolean): void {
        if (isSaved) host.storage.saveSettings(choice);
        done(choice);
      }
      return <Menu defaults={defaults} taken={taken} countsDown={countsDown} onDone={onDone} />;
    });
  }

  host.on("reset", ({ cold }) => {
    disconnect?.();
    disconnect = undefined;
    if (cold) disk = undefined;
  });

  host.onLaunch(async (launch) => {
    if (launch.path === "") {
      host.vector("reset", returnUnasked);
      return installUnasked();
    }
    const booting = isBooting(launch);
    if (!booting && !await wantsToGoOn()) return;
    const choice = disk ? { drive: disk.letter, kilobytes: disk.kilobytes } : await askChoice(booting);
    if (choice.kilobytes === 0) return;
    const line = install(choice);
    if (disk) launch.stayResident();
    await host.console.write(`${line}\n`);
    // The desktop would paint over the line at once.
    if (!booting) await alert(line);
  });
}
