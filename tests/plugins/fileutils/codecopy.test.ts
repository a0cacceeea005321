import { decodeMaster, encodeMaster } from "../../../plugins/fileutils/codecopy/images.ts";
import { readMaster } from "../../../plugins/fileutils/codecopy/master.ts";
import { setExecutable } from "../../../sdk/disk/boot-sector.ts";
import { decodeMsa } from "../../../sdk/disk/msa.ts";
import { decodeSt } from "../../../sdk/disk/st.ts";
import { InputError } from "../../../sdk/errors.ts";
import { floppyWith, noise } from "../../services/storage/support.ts";
import { assert, fc, test } from "../../support/testing.ts";
import { boot, testOnBothWith } from "../systems.ts";
import { buttons, DISK_TOOLS, driveOf, insert, picture, readBack, start, withLaunchers } from "./disks.ts";

const FILES = { "A.TXT": "a".repeat(5000), "B.TXT": "bee" };
const MASTER = floppyWith(FILES, { serial: 0x123456 });
/** The system area, and six clusters. */
const USED = 18 + 12;
const SUM = MASTER.subarray(0, USED * 512).reduce((sum, byte) => sum + byte).toString(16).toUpperCase().padStart(
  8,
  "0",
);
const SYSTEM_BELL = "tone 52";

function sectorsOf(bytes) {
  const disk = decodeSt(bytes),
    at = ({ track, side, sector }) => ((track * disk.sides + side) * disk.sectorsPerTrack + sector - 1) * 512;
  return { disk: () => disk, read: (place, count = 1) => bytes.subarray(at(place), at(place) + count * 512) };
}

test("CC-6: a disk whose sectors do not fit is too big", () => {
  assert.equal(readMaster(sectorsOf(MASTER), "A", USED).bytes.length, USED * 512);
  assert.throws(() => readMaster(sectorsOf(MASTER), "A", USED - 1), {
    message: "This disk is too big for the current memory size!",
  });
});

test("the last cluster in use is found, odd or even, and a disk that boots is read whole", () => {
  for (let clusters = 0; clusters < 4; clusters++) {
    assert.equal(
      readMaster(sectorsOf(floppyWith({ X: noise(clusters * 1024) })), "A", 9999).bytes.length,
      (18 + 2 * clusters) * 512,
    );
  }
  const game = MASTER.slice();
  setExecutable(game, true);
  assert.deepEqual(readMaster(sectorsOf(game), "A", 9999).bytes, game);
});

test("a .CCP file of version 1 loads, and a damaged one gives an error or a possible disk", () => {
  const bytes = noise(1024),
    file = Uint8Array.of(...new TextEncoder().encode("TRAPLINE CODECOPY 1 80 2 9 2\n"), ...bytes);
  assert.deepEqual(decodeMaster("A.CCP", file), { tracks: 80, sides: 2, sectorsPerTrack: 9, bytes });
  assert.deepEqual(encodeMaster("A.CCP", decodeMaster("A.CCP", file)), file);
  assert.throws(() => decodeMaster("A.CCP", file.with(18, "2".charCodeAt(0))), /later release/);
  fc.assert(fc.property(fc.nat(40), fc.nat(255), fc.nat(2), (at, byte, cut) => {
    try {
      const master = decodeMaster("A.CCP", file.with(at, byte).subarray(0, file.length - cut));
      assert.ok(master.bytes.length === 1024 && master.tracks <= 86 && master.sides <= 2);
    } catch (error) {
      assert.ok(error instanceof InputError, error);
    }
  }));
});

testOnBothWith(DISK_TOOLS, "CodeCopy", async (t) => {
  await using st = await boot({ plugins: withLaunchers("codecopy"), files: { "OLD.CCP": noise(2000) } });
  const { views } = st, { psg } = st.machine.chips, sounds = [];
  psg.onWrite = (_, register) => {
    const { registers } = psg;
    if (register === 13) sounds.push(registers[7] & 1 ? "noise" : `tone ${registers[1] << 8 | registers[0]}`);
  };
  const open = () => start(st, "C:\\UTILITY\\CODECOPY.PRG");
  const command = (key, news) => views.press(key).then(() => views.see(news));
  async function withFile(key, name) {
    await views.press(key);
    await views.fill("Path", "C:\\*.*\n");
    await views.fill("Name", `${name}\n`);
  }
  let ended;

  await t.step("CC-1, CC-2, CC-3: it tells its room, asks for a bell and a drive, and prompts", async () => {
    ended = open();
    await views.see("Which bell");
    const [, bytes, sectors] = views.text().replaceAll(",", "").match(/(\d+) bytes free: room for (\d+) sectors/);
    assert.ok(bytes > 3e6 && Math.floor(bytes / 512) === Number(sectors));
    await views.press("X");
    await ended();
    ended = open();
    await views.see("Which bell");
    await command("5", "Which drive");
    await command("X", "Drive: A    Sectors: 0000");
    await views.see("Read\nFormat\nWrite\nVerify\nBell\nDrive\nLoad\nSave\nQuit");
  });

  await t.step("CC-8: with nothing in memory, Format makes a single-sided disk with no file system", async () => {
    const disk = insert(st, "A");
    await command("F", "It's GOOD!!!");
    assert.deepEqual([disk.tracks, disk.sides, disk.sectorsPerTrack, disk.partition()], [80, 1, 9, undefined]);
  });

  await t.step("CC-5: Read goes as far as the last sector in use", async () => {
    insert(st, "A", MASTER);
    for (const key of ["R", "KeypadLeftParen"]) {
      await command("X", /Quit\nFormat and/);
      await command(key, `Checksum: ${SUM}\n${USED} sectors read`);
    }
    await views.see("Sectors: 0030");
  });

  await t.step("CC-1, CC-9: Write copies at once, serial number and all, to any number of disks", async () => {
    for (const key of ["W", "KeypadDivide"]) {
      const disk = insert(st, "A", floppyWith({ "OLD.TXT": "old" }));
      await command(key, "It's GOOD!!!");
      assert.deepEqual([readBack(disk), disk.readSector(0, 0, 1)], [FILES, MASTER.slice(0, 512)]);
    }
    await picture(st, "codecopy");
    const narrow = floppyWith({}, { sides: 1, sectors: 720 }), disk = insert(st, "A", narrow);
    await command("W", "not formatted like");
    assert.deepEqual(disk.contents().bytes, narrow);
  });

  await t.step("CC-10, CC-11: Verify rings the chosen bell or explodes; errors keep the system's bell", async () => {
    sounds.length = 0;
    for (const digit of "0123456789") await views.press("B", digit);
    const periods = sounds.map((sound) => Number(sound.slice(5))), highest = sounds.at(-1);
    assert.deepEqual([...new Set(periods)], periods.toSorted((a, b) => b - a));
    assert.equal(sounds.splice(0).length, 10);
    insert(st, "A", MASTER);
    await command("V", `It's GOOD!!!\nChecksum: ${SUM}`);
    insert(st, "A", MASTER.with(USED * 512 - 1, 1));
    await command("KeypadMultiply", "XXX BAD DISK!!! XXX");
    driveOf(st, "A").eject();
    await command("V", "no disk");
    assert.deepEqual(sounds, [highest, "noise", SYSTEM_BELL]);
  });

  await t.step("CC-15: taking a good disk out clears the news, unless it is protected", async () => {
    for (const isProtected of [false, true]) {
      insert(st, "A", MASTER).protectionTab = isProtected;
      await command("V", "GOOD");
      await st.wait(100);
      await views.see("GOOD");
      driveOf(st, "A").eject();
      await st.wait(100);
      assert.equal(views.text().includes("GOOD"), isProtected);
    }
  });

  await t.step("CC-7: Format counts down, and Esc aborts; left alone it writes and verifies", async () => {
    const disk = insert(st, "A"), tracks = [], { formatTrack } = disk;
    disk.formatTrack = (...args) => tracks.push(args[0]) && formatTrack.apply(disk, args);
    await command("F", /Formatting track 7\d/);
    await command("Escape", "Aborted");
    assert.ok(tracks.splice(0).length < 40);
    await command("KeypadRightParen", "It's GOOD!!!");
    assert.deepEqual(tracks, Array.from({ length: 160 }, (_, index) => 79 - (index >> 1)));
    assert.deepEqual(readBack(disk), FILES);
  });

  await t.step("CC-8, CC-14: of the keys typed during Control-F, the last is obeyed", async () => {
    const disk = insert(st, "A");
    await views.press("Control+F", "Q", "R", "B");
    await views.see("Which bell");
    await command("X", "Sectors: 0030");
    assert.deepEqual([disk.sides, disk.partition()], [1, undefined]);
  });

  await t.step("CC-16: a track gets three tries, and a protected disk none", async () => {
    let tries = 0;
    insert(st, "A").formatTrack = () => !++tries;
    sounds.length = 0;
    await command("F", "Track 79 cannot be formatted");
    assert.deepEqual([tries, sounds], [3, Array(4).fill(SYSTEM_BELL)]);
    insert(st, "A", MASTER).protectionTab = true;
    await command("F", "write-protected");
  });

  await t.step(
    "CC-4, CC-12, CC-14: D changes the drive; with 2, Space, Return and Enter repeat on each in turn",
    async () => {
      for (const [key, drive] of ["BB", "0A", "1B", "AA"]) {
        await views.press("D", key).then(() => views.see(`Drive: ${drive}`));
      }
      insert(st, "A", MASTER);
      insert(st, "B", floppyWith({}));
      await views.press("D", "2");
      for (const [index, key] of ["V", "Space", "Return", "Enter"].entries()) {
        await command(key, index % 2 ? /Current drive: A[^]*BAD/ : /Current drive: B[^]*GOOD/);
      }
      await views.press("D", "A");
    },
  );

  await t.step(
    "CC-13: Save adds .CCP and also writes .ST and .MSA; Load reads them; Cancel changes nothing",
    async () => {
      const saved = (name) => Deno.readFileSync(`${st.folder}/${name}`);
      for (const name of ["DISK", "DISK.ST", "DISK.MSA"]) await withFile("S", name).then(() => views.see("Saved as"));
      assert.deepEqual([readBack(saved("DISK.ST")), readBack(decodeMsa(saved("DISK.MSA")).bytes)], [FILES, FILES]);
      for (const [name, sectors] of [["DISK.ST", "1440"], ["DISK.CCP", "0030"], ["DISK.MSA", "1440"]]) {
        await withFile("L", name).then(() => views.see(`Sectors: ${sectors}`));
      }
      for (const key of "LS") await views.press(key).then(() => buttons(st, "Cancel"));
      for (const key of "LS") {
        await withFile(key, "OLD.CCP").then(() => views.see("original CodeCopy's unpublished format"));
      }
      await withFile("S", "DISK").then(() => views.see("exists")).then(() => buttons(st, "Cancel"));
      assert.deepEqual([saved("OLD.CCP"), decodeMaster("", saved("DISK.CCP")).bytes.length], [noise(2000), USED * 512]);
      await views.see("Sectors: 1440");
    },
  );

  await t.step("Return asks before it repeats a Write, Space does not, and after a Load neither repeats", async () => {
    const OTHER = { "ONLY.TXT": "the only copy" };
    insert(st, "A", MASTER);
    await command("R", "sectors read");
    await command("W", /GOOD[^]*Space repeats Write/);
    for (const [keys, expected] of [[["Return", "Return"], OTHER], [["Enter", "Y"], FILES], [["Space"], FILES]]) {
      const disk = insert(st, "A", floppyWith(OTHER));
      await views.press(...keys).then(() => views.see("Drive: A"));
      assert.deepEqual(readBack(disk), expected);
    }
    const disk = insert(st, "A", floppyWith(OTHER));
    await withFile("L", "DISK.ST").then(() => views.see("Sectors: 1440"));
    await views.press("Return", "Y", "Space");
    assert.deepEqual(readBack(disk), OTHER);
  });

  await t.step("CC-7, CC-12: Format refuses a master of 82 tracks, and Q quits", async () => {
    insert(st, "A", floppyWith(FILES, { sectors: 1476 }));
    await command("R", "sectors read");
    await command("F", "This master has 82 tracks");
    await views.press("Q");
    assert.equal((await ended()).status, 0);
  });
});
