import { MAX_REGIONS } from "../../../kernel/cpu/wasm/linker.ts";
import { assemble } from "../../support/assembler.ts";
import { assert, test } from "../../support/testing.ts";
import { createRig, eagerJit, ORIGIN, testBothEngines } from "./rig.ts";

const PATCHING_LOOP = `
         move.w #999,d7
  loop:  addq.w #1,patch+2
         nop
         nop
  patch: move.w #0,d1
         add.l d1,d0
         dbf d7,loop
         bra *`;

testBothEngines("a loop that patches its own immediate sees each new value", (rigFor) => {
  const { cpu } = rigFor(PATCHING_LOOP);
  cpu.run(200_000);
  assert.equal(cpu.d[0], 500_500);
  assert.ok(cpu.statistics.regionsCompiled < 20, "it is not compiled again each time");
});

testBothEngines("a subroutine that was inlined can be rewritten", (rigFor) => {
  const { cpu } = rigFor(`
          bsr many
          move.b #2,step+1
          bsr many
          bra *
    many: moveq #99,d7
    loop: bsr step
          dbf d7,loop
          rts
    step: moveq #1,d1
          add.l d1,d0
          rts`);
  cpu.run(100_000);
  assert.equal(cpu.d[0], 300);
});

// These add up each round's value: the end of a slice is interpreted, so the last round alone would prove nothing.
testBothEngines("each way in which the host writes replaces hot code", (rigFor) => {
  const writes = [
    (bus) => bus.write8(ORIGIN + 1, 0x70),
    (bus) => bus.write16(ORIGIN, 0x7070),
    (bus) => bus.write32(ORIGIN - 2, 0x7070),
    (bus) => bus.writeBytes(ORIGIN - 0x101, new Uint8Array(0x103).fill(0x70)),
    (bus) => bus.fill(ORIGIN, 2, 0x70),
    (bus) => bus.write8(0x12000001 + ORIGIN, 0x70),
    (bus) => (bus.lend(ORIGIN + 1, 1, true), bus.view.setUint8(ORIGIN + 1, 0x70)),
    (bus) => (bus.translateRam((at) => at & 0xffff), bus.write8(0x10001 + ORIGIN, 0x70), bus.translateRam(undefined)),
  ];
  for (const write of writes) {
    const { cpu, bus } = rigFor("loop: moveq #1,d0\n add.l d0,d1\n bra.s loop");
    cpu.run(24 * 100);
    write(bus);
    cpu.run(24 * 200);
    assert.equal(cpu.d[1], 100 + 0x70 * 100, `${write}`);
  }
});

testBothEngines("a new ROM replaces hot code", (rigFor) => {
  const { cpu, bus } = rigFor("");
  cpu.pc = 0xfc0008;
  for (const value of [1, 2]) {
    bus.mapRom(0xfc0000, assemble(`ds.l 2\n loop: moveq #${value},d0\n add.l d0,d1\n bra loop\n ds.b 1024`));
    cpu.d[1] = 0;
    cpu.run(cpu.cycles + 24 * 100);
    assert.equal(cpu.d[1], value * 100);
  }
});

test("more hot code than the cache holds still runs right", () => {
  const { cpu, bus } = createRig(eagerJit(0)), count = MAX_REGIONS + 100, start = 0x10000;
  // A write to the SR ends a region.
  const step = assemble("addq.l #1,d0\n move #$2700,sr");
  for (let n = 0; n < count; n++) bus.writeBytes(start + n * step.length, step);
  bus.writeBytes(start + count * step.length, assemble("stop #$2700"));
  for (const round of [1, 2]) {
    cpu.restore({ ...cpu.snapshot(), stopped: false, pc: start });
    cpu.run(cpu.cycles + count * 30);
    assert.equal(cpu.d[0], count * round);
  }
  assert.ok(cpu.statistics.regionsCompiled > count);
});
