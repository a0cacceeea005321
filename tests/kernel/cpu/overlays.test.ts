// Code that is loaded over compiled code, in the ways that a whole machine has.
import { DMA } from "../../../kernel/bus/dma.ts";
import { FDC_COMMAND } from "../../../kernel/bus/fdc-registers.ts";
import { CYCLES_PER_SECOND } from "../../../kernel/clock.ts";
import { Cpu } from "../../../kernel/cpu/cpu.ts";
import { board, patternedDisk } from "../bus/board.ts";
import { bootWith, program, text } from "../../services/sandbox/support.ts";
import { assemble } from "../../support/assembler.ts";
import { testOnBothSystems } from "../../support/emulator.ts";
import { assert, test } from "../../support/testing.ts";

/** Makes `overlay` hot, runs `load`, and ends with what `overlay` gives then. */
const reloading = (load) =>
  program(
    `bsr often\n ${load}\n bsr often`,
    `often:   move.w #29999,d7
     again:   bsr overlay
              dbf d7,again
              rts
     overlay: moveq #1,d0
              rts
     ${text("name", "NEW.BIN")}`,
  );

const FREAD = `
  clr.w -(sp)
  pea name(pc)
  move.w #$3d,-(sp)
  trap #1
  pea overlay(pc)
  move.l #2,-(sp)
  move.w d0,-(sp)
  move.w #$3f,-(sp)
  trap #1`;
/** The plugin answers Mfree with a write to that address. */
const MFREE = "pea overlay(pc)\n move.w #$49,-(sp)\n trap #1";

testOnBothSystems("Fread and a plugin's write replace compiled code", async (system) => {
  const activate = (host) =>
    host.hook("gemdos", "Mfree", ({ args }, next) => {
      if (host.memory.read16(args.block) !== 0x7001) return next();
      host.memory.write16(args.block, 0x7003);
      return 0;
    });
  const files = { "NEW.BIN": assemble("moveq #2,d0"), "FREAD.TOS": reloading(FREAD), "MFREE.TOS": reloading(MFREE) };
  const permissions = ["hook:gemdos", "memory:read", "memory:write"];
  await using st = await bootWith({ patcher: { permissions, activate } }, { ...system, files, engine: "jit" });
  for (const [name, status] of [["FREAD.TOS", 2], ["MFREE.TOS", 3]]) {
    const before = st.machine.cpu.statistics.regionsCompiled;
    assert.equal((await st.run(`C:\\${name}`)).status, status);
    assert.ok(st.machine.cpu.statistics.regionsCompiled > before);
  }
});

test("a sector that comes by DMA replaces compiled code", () => {
  const { bus, chips, run } = board(), cpu = new Cpu(bus), disk = patternedDisk(), buffer = 0x10000;
  const sectorGiving = (value) => assemble(`loop: moveq #${value},d0\n add.l d0,d1\n bra.s loop\n ds.b 506`);
  const put = (mode, value) => (bus.write16(DMA.mode, mode), bus.write16(DMA.data, value));
  disk.writeSector(0, 0, 1, sectorGiving(2));
  chips.floppies[0].insert(disk);
  bus.writeBytes(buffer, sectorGiving(1));
  Object.assign(cpu, { pc: buffer }).run(24 * 20_000);
  assert.deepEqual([cpu.d[1], cpu.statistics.regionsCompiled], [20_000, 1]);

  const SELECT_DRIVE_A = 0x0e000500, [COMMAND, SECTOR, COUNT] = [0x80, 0x84, 0x90];
  bus.write32(0xff8800, SELECT_DRIVE_A);
  bus.write8(DMA.addressHigh, buffer >> 16);
  put(COUNT, 1);
  put(SECTOR, 1);
  put(COMMAND, FDC_COMMAND.readSector);
  run(4 * CYCLES_PER_SECOND);
  cpu.run(cpu.cycles + 24 * 100);
  assert.equal(cpu.d[1], 20_000 + 2 * 100);
});
