/** What the commands do. Each tells its news through the bench, and throws what stops it. */
import { type Host, TosError } from "trapline/plugin";
import { FLOPPY_SECTOR_SIZE, type Geometry, sectorCount } from "trapline/sdk/disk/geometry.ts";
import { InputError } from "trapline/sdk/errors.ts";
import { nameOf } from "trapline/sdk/paths.ts";
import { checkOurs, decodeMaster, encodeMaster, LARGEST_FILE, LONGEST_HEADER } from "./images.ts";
import {
  checkRoom,
  checksumOf,
  type Drive,
  type Master,
  matchesMaster,
  readMaster,
  sectorsIn,
  writeMaster,
} from "./master.ts";
import { explode, ring } from "./sounds.ts";

export interface Bench {
  readonly host: Pick<Host, "files" | "sectors" | "sleep" | "sound">;
  /** How many sectors fit in memory. */
  readonly room: number;
  readonly bell: number;
  readonly isAborted: boolean;
  master?: Master;
  say(...lines: string[]): void;
  /** The disk in this drive has been found good. */
  passed(drive: Drive): void;
  chooseFile(purpose: "Load" | "Save"): Promise<string | undefined>;
  mayReplace(path: string): Promise<boolean>;
}

const TRACKS = 80;
const BLANK: Geometry = { tracks: TRACKS, sides: 1, sectorsPerTrack: 9 };
const VIRGIN = 0xe5;
const TRIES = 3;
/** Long enough to watch the count and to press Esc. */
const TRACK_MS = 10;
const BELL_MS = 300;

function masterOf({ master }: Bench): Master {
  if (!master) throw new InputError("There is no disk in memory. Read or Load one first.");
  return master;
}

function keep(bench: Bench, master: Master): void {
  bench.master = master;
  bench.say(`Checksum: ${checksumOf(master)}`, `${sectorsIn(master)} sectors read`);
}

export function read(bench: Bench, drive: Drive): void {
  keep(bench, readMaster(bench.host.sectors, drive, bench.room));
}

export function verify(bench: Bench, drive: Drive, master: Master = masterOf(bench)): void {
  const { sectors, sound } = bench.host;
  if (!matchesMaster(sectors, drive, master)) {
    explode(sound);
    return bench.say("XXX BAD DISK!!! XXX");
  }
  ring(sound, bench.bell);
  bench.say("It's GOOD!!!", `Checksum: ${checksumOf(master)}`);
  bench.passed(drive);
}

export function write(bench: Bench, drive: Drive): void {
  writeMaster(bench.host.sectors, drive, masterOf(bench));
  verify(bench, drive);
}

async function formatTrack(
  { host }: Bench,
  place: { drive: Drive; track: number; side: number },
  count: number,
): Promise<void> {
  for (let tries = 1;; tries++) {
    try {
      return host.sectors.format(place, count);
    } catch (error) {
      if (!(error instanceof TosError) || error.reason === "EWRPRO" || error.reason === "EDRVNR") throw error;
      host.sound.bell();
      await host.sleep(BELL_MS);
      if (tries === TRIES) throw new InputError(`Track ${place.track} cannot be formatted.`);
    }
  }
}

async function formatLike(bench: Bench, drive: Drive, { tracks, sides, sectorsPerTrack }: Geometry): Promise<void> {
  if (tracks > TRACKS) throw new InputError(`This master has ${tracks} tracks. Format with MultiFile, and then Write.`);
  for (let track = TRACKS - 1; track >= 0; track--) {
    bench.say(`Formatting track ${track}. Esc aborts.`);
    for (let side = 0; side < sides; side++) await formatTrack(bench, { drive, track, side }, sectorsPerTrack);
    await bench.host.sleep(TRACK_MS);
    if (bench.isAborted) throw new InputError(`Aborted at track ${track}.`);
  }
}

export async function formatBlank(bench: Bench, drive: Drive): Promise<void> {
  await formatLike(bench, drive, BLANK);
  verify(bench, drive, { ...BLANK, bytes: new Uint8Array(sectorCount(BLANK) * FLOPPY_SECTOR_SIZE).fill(VIRGIN) });
}

export async function format(bench: Bench, drive: Drive): Promise<void> {
  if (!bench.master) return formatBlank(bench, drive);
  await formatLike(bench, drive, bench.master);
  write(bench, drive);
}

export async function load(bench: Bench): Promise<void> {
  const path = await bench.chooseFile("Load");
  if (!path) return;
  const master = decodeMaster(nameOf(path), await bench.host.files.read(path, { length: LARGEST_FILE + 1 }));
  checkRoom(sectorsIn(master), bench.room);
  keep(bench, master);
}

export async function save(bench: Bench): Promise<void> {
  const { files } = bench.host, master = masterOf(bench), typed = await bench.chooseFile("Save");
  if (!typed) return;
  const path = nameOf(typed).includes(".") ? typed : `${typed}.CCP`;
  if (await files.stat(path)) {
    checkOurs(nameOf(path), await files.read(path, { length: LONGEST_HEADER }));
    if (!await bench.mayReplace(path)) return;
  }
  await files.write(path, encodeMaster(path, master));
  bench.say(`Saved as ${path}`);
}
