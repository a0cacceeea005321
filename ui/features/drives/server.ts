import { basename, dirname, join, sep } from "node:path";
import { InputError } from "../../../sdk/errors.ts";
import { attempt } from "../../../services/storage/host-calls.ts";
import { driveNumber } from "../../../services/tos/gemdos/drives.ts";
import type { Mounted } from "../../server/computer.ts";
import type { Context, Feature } from "../../server/feature.ts";
import { COMMANDS, type DrivesProtocol, type DriveState } from "./messages.ts";

/** Longer than the time between two states, so that every access is seen. */
const LIGHT_MS = 250;
const MOST_COMPLETIONS = 50;

function complete(typed: string, path: string): string[] {
  const [folder, start] = /[/\\]$/.test(typed) ? [path, ""] : [dirname(path), basename(path)];
  return (attempt(() => [...Deno.readDirSync(folder)]) ?? [])
    .filter(({ name, isFile }) => name.startsWith(start) && (!isFile || /\.(st|msa|zip|img)$/i.test(name)))
    .filter(({ name }) => start !== "" || !name.startsWith("."))
    .map(({ name, isFile }) => typed.slice(0, typed.length - start.length) + join(name, isFile ? "" : sep))
    .sort().slice(0, MOST_COMPLETIONS);
}

/** What is in each drive, and its light. Drives that the user adds here are there again at the next boot. */
export function serveDrives({ computer, home, hostPath }: Context): Feature<DrivesProtocol> {
  const lastUsed = new Map<string, number>();
  const light = (letter: string): void => void lastUsed.set(letter, performance.now());

  computer.built.add(({ machine }) => machine.events.on("disk", ({ drive }) => light(drive)));
  computer.driveChanged.add((letter) => {
    // Only floppies have `disk` events.
    const { files } = computer.station.system;
    const drive = computer.drives.get(letter)?.drive.kind !== "floppy" && files.state.drives.get(driveNumber(letter));
    if (drive) {
      files.mount(driveNumber(letter), { ...drive, use: (operation) => (light(letter), drive.use(operation)) });
    }
  });

  function describe({ letter, path, mode, drive }: Mounted): DriveState {
    return {
      letter,
      kind: drive.kind,
      name: path === home.drive ? "Trapline" : basename(path),
      path,
      mode: typeof mode === "object" ? "shelf" : mode,
      writeProtected: drive.kind === "floppy" ? drive.disk.writeProtected : mode === "ro",
      home: path === home.drive,
    };
  }

  /** Floppies that a restored state has put in the place of the user's own. */
  function copies(): DriveState[] {
    return computer.machine.chips.floppies.flatMap(({ letter, disk }) => {
      const own = computer.drives.get(letter)?.drive;
      if (!disk || own?.kind === "floppy" && own.disk === disk) return [];
      const { writeProtected } = disk;
      return { letter, kind: "copy", name: "The state's copy", path: "", mode: "cow", writeProtected, home: false };
    });
  }

  function checkRemovable(letter: string): void {
    if (computer.drives.get(letter)?.path === home.drive) throw new InputError(`${letter}: is Trapline's own drive`);
  }

  return {
    name: "drives",
    schemas: COMMANDS,
    commands: {
      async mount({ letter, path, mode }): Promise<void> {
        const mount = { letter, path: hostPath(path), mode };
        checkRemovable(letter);
        await computer.mount(mount);
        home.settings.update(({ drives }) => ({ drives: [...drives.filter((kept) => kept.letter !== letter), mount] }));
      },
      eject(letter): void {
        const path = computer.drives.get(letter)?.path;
        checkRemovable(letter);
        computer.unmount(letter);
        computer.machine.chips.floppies[driveNumber(letter)]?.eject();
        home.settings.update(({ drives }) => ({
          drives: drives.filter((kept) => kept.letter !== letter || kept.path !== path),
        }));
      },
      protect({ letter, on }): void {
        const drive = computer.drives.get(letter)?.drive;
        if (drive?.kind !== "floppy") throw new InputError(`there is no floppy in ${letter}:`);
        drive.disk.protectionTab = on;
      },
      complete: (typed) => complete(typed, hostPath(typed)),
    },
    state: () => ({
      drives: [...computer.drives.values().map(describe), ...copies()].sort((a, b) => a.letter.localeCompare(b.letter)),
      lit: [...lastUsed].filter(([, time]) => performance.now() - time < LIGHT_MS).map(([letter]) => letter).join(""),
    }),
  };
}
