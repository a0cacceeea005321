// What gets compiled at the default threshold, judged by counts.
import { assemble } from "../../support/assembler.ts";
import { assert, JIT_WARM_UP, test } from "../../support/testing.ts";
import { createRig, ORIGIN } from "./rig.ts";

/** Twenty instructions of 8 cycles. */
const WORK = "add.l d1,d2\n eor.l d2,d3\n".repeat(10);
/** A frame, about. */
const SLICE = 160_001;

function runSlices(cpu, count) {
  for (let slice = 0; slice < count; slice++) cpu.run(cpu.cycles + SLICE);
}

/** Once warm, less than a tenth of the time goes to the interpreter, and nothing more is compiled. */
function assertSettles(cpu, warmingSlices = 200) {
  runSlices(cpu, warmingSlices);
  const before = cpu.statistics, slices = 100;
  runSlices(cpu, slices);
  const share = (cpu.statistics.interpreted - before.interpreted) * 8 / (slices * SLICE);
  assert.ok(share < 0.1, `${share} of it was interpreted`);
  assert.equal(cpu.statistics.regionsCompiled, before.regionsCompiled);
}

const KINDS = {
  "a loop that patches its first instruction": `loop: move.w #0,d1\n ${WORK} addq.w #1,loop+2\n bra loop`,
  "a loop that patches an opcode": `loop: addq.b #1,patch+1\n nop\n nop\n patch: moveq #0,d1\n ${WORK} bra loop`,
  "a loop that is patched before each use":
    `use: addq.w #1,loop+2\n move.w #5000,d7\n loop: move.w #0,d1\n ${WORK} dbf d7,loop\n bra use`,
  "a loop that writes to a chip": `loop: move.b d0,$ff8800\n ${WORK} bra loop`,
  "a loop that reads ROM and jumps far":
    `lea $fc0010,a0\n loop: add.l (a0),d0\n jmp far\n ds.b $2000\n far: ${WORK} jmp loop`,
  "threaded code": `
    start:  lea thread,a5
    next:   move.l (a5)+,a0
            jmp (a0)
    one:    ${WORK} bra next
    two:    ${WORK} move.l (a5)+,a0
            jmp (a0)
    thread: dc.l one,two,two,one,start`,
};

for (const [kind, source] of Object.entries(KINDS)) {
  test(`${kind} ends up compiled`, () => {
    const { cpu, bus } = createRig({ engine: "jit" }, source);
    bus.mapRom(0xfc0000, new Uint8Array(0x400));
    bus.mapIo(0xff8800, 0xff8800, { read8: () => 0, write8() {} });
    assertSettles(cpu);
  });
}

test("opcodes that are patched at once are found out at once", () => {
  const each = (line) => [0, 1, 2, 3, 4, 5].map(line).join("\n");
  const { cpu } = createRig(
    { engine: "jit" },
    `use:  ${each((n) => `addq.b #1,p${n}+1`)}
           move.w #500,d7
     loop: nop
           ${each((n) => `p${n}: moveq #0,d1\n ${WORK}`)} dbf d7,loop
           bra use`,
  );
  // Each of the nine regions takes 12,000 rounds of some 1,000 cycles to get hot.
  assertSettles(cpu, Math.ceil(9 * 12_000 * 1100 / SLICE));
  // Two that were overwritten, one for the head of the loop, and one after each patched opcode.
  assert.equal(cpu.statistics.regionsCompiled, 2 + 1 + 6);
});

test("long straight code is compiled as soon as a short loop would be", () => {
  const { cpu } = createRig({ engine: "jit" }, `loop: ${WORK.repeat(40)} jmp loop`);
  assertSettles(cpu, Math.ceil(13_000 * 800 * 8 / SLICE));
});

test("a program is compiled each time that it is loaded, also at the same address", () => {
  const { cpu, bus } = createRig({ engine: "jit" }), code = assemble(`loop: ${WORK} bra loop`, ORIGIN);
  for (let load = 0; load < 5; load++) {
    bus.writeBytes(ORIGIN, code);
    cpu.pc = ORIGIN;
    assertSettles(cpu);
  }
});

test("an instruction is compiled again once it is no longer patched", () => {
  const { cpu } = createRig(
    { engine: "jit" },
    `loop: move.w #0,d1\n subq.l #1,d7\n bmi loop\n addq.w #1,loop+2\n bra loop`,
  );
  cpu.d[7] = 100_000;
  assertSettles(cpu);
});

test("data between instructions is written without dropping them", () => {
  const { cpu, bus, symbols } = createRig(
    { engine: "jit" },
    "loop: addq.l #1,count\n bra.s on\n count: dc.l 0\n on: bra loop",
  );
  cpu.run(52 * 100_000);
  assert.deepEqual([bus.read32(symbols.count), cpu.statistics.regionsCompiled], [100_000, 1]);
});

test("a loop that reads ROM, or uses an address's top byte, ends up compiled too", () => {
  for (const address of [0xfc0010, 0x12004000]) {
    const { cpu, bus } = createRig({ engine: "jit" }, `lea ${address},a0\n loop: add.l (a0),d0\n bra.s loop`);
    bus.mapRom(0xfc0000, new Uint8Array(0x400).fill(1));
    bus.fill(0x4000, 4, 1);
    cpu.run(12 + 24 * 1e6);
    assert.equal(cpu.d[0], Math.imul(0x01010101, 1e6));
    assert.ok(cpu.statistics.interpreted < 1e5);
  }
});

test("a run that is over before the compiler could repay its start compiles nothing", () => {
  const { cpu } = createRig({ engine: "jit", tuning: { warmUp: JIT_WARM_UP } }, `loop: ${WORK} bra loop`);
  runSlices(cpu, 60);
  assert.ok(cpu.statistics.interpreted > 1e6);
  assert.equal(cpu.statistics.regionsCompiled, 0);
  assertSettles(cpu, 40);
});

test("code that is interrupted in every line is not left to the interpreter around each interrupt", () => {
  const { cpu } = createRig({ engine: "jit" }, `loop: ${WORK.repeat(5)} bra loop`), LINE = 512;
  const runLines = (count) => Array.from({ length: count }, () => cpu.run(cpu.cycles + LINE));
  runLines(25_000);
  const before = cpu.statistics.interpreted;
  runLines(1000);
  assert.equal(cpu.statistics.interpreted, before);
});

test("code that runs with a top byte in its PC is not compiled in vain", () => {
  const { cpu } = createRig({ engine: "jit" }, `loop: ${WORK} bra loop`);
  cpu.pc = ORIGIN + 0x12000000;
  runSlices(cpu, 30);
  assert.deepEqual([cpu.statistics.regionsCompiled, cpu.pc >>> 24], [0, 0x12]);
});

test("code that is replaced just after it has got hot is compiled ever more seldom", () => {
  const { cpu, bus } = createRig({ engine: "jit" }), code = assemble(`loop: add.l d1,d2\n bra loop`, ORIGIN);
  for (let load = 0; load < 200; load++) {
    bus.writeBytes(ORIGIN, code);
    cpu.pc = ORIGIN;
    runSlices(cpu, 2);
  }
  assert.ok(cpu.statistics.regionsCompiled <= 6, `${cpu.statistics.regionsCompiled} regions`);
});
