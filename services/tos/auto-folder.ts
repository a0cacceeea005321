import { Exception } from "../../kernel/exceptions.ts";
import type { Machine } from "../../kernel/machine.ts";
import type { Routine } from "../../kernel/routines.ts";
import { GEMDOS } from "../../sdk/calls/gemdos.ts";
import { SystemVariable } from "../../sdk/system-variables.ts";
import { stackWords } from "../calls/arguments.ts";
import { readString, stringBytes } from "../calls/strings.ts";
import type { Launches } from "../launches.ts";
import { Attribute } from "../storage/volume.ts";
import { driveLetter } from "./gemdos/drives.ts";
import { Dta } from "./gemdos/searches.ts";

const ANY_FILE = Attribute.readOnly | Attribute.hidden | Attribute.system;

/** Runs the boot drive's AUTO\*.PRG in directory order. As in TOS, the current folder is the root. */
export function* runAutoFolder({ bus, guest, scratch }: Machine, launches: Launches): Routine {
  const root = `${driveLetter(bus.read16(SystemVariable._bootdev))}:\\`;
  const pattern = stringBytes(`${root}AUTO\\*.PRG`);
  const dta = scratch.allocate(Dta.bytes + pattern.length), path = dta + Dta.bytes;
  const gemdos = (words: number[]): Routine<number> => guest.trap(Exception.gemdos, words);
  try {
    bus.writeBytes(path, pattern);
    const ownDta = yield* gemdos(stackWords(GEMDOS.Fgetdta, {}));
    yield* gemdos(stackWords(GEMDOS.Fsetdta, { dta }));
    let search = stackWords(GEMDOS.Fsfirst, { path, attributes: ANY_FILE });
    for (; (yield* gemdos(search)) === 0; search = stackWords(GEMDOS.Fsnext, {})) {
      yield* launches.run({ path: `${root}AUTO\\${readString(bus, dta + Dta.name)}`, args: [] }, root);
    }
    yield* gemdos(stackWords(GEMDOS.Fsetdta, { dta: ownDta }));
  } finally {
    scratch.free(dta);
  }
}
