import { CARTRIDGE_BASE, CARTRIDGE_SIZE } from "../../../kernel/bus/bus.ts";
import { decode } from "../../../kernel/cpu/decoder.ts";
import { disassemble } from "../../../kernel/cpu/disassembler.ts";
import { RUN_ALONE, stateOf } from "../../../kernel/cpu/state.ts";
import { INSTRUCTIONS } from "../../../kernel/cpu/table.ts";
import { assemble } from "../../support/assembler.ts";
import { seeded } from "../../support/seeded.ts";
import { assert, test } from "../../support/testing.ts";
import {
  createRig,
  DIRECT,
  eagerJit,
  handlerOf,
  HANDLERS,
  LAYOUTS,
  ORIGIN,
  SUPERVISOR_STACK,
  USER_STACK,
} from "./rig.ts";

const PROGRAMS = Number(Deno.env.get("TRAPLINE_RANDOM_PROGRAMS") ?? 150);
const DATA = 0x4000;
const DATA_SIZE = 0x4000;
const CHIP = 0xff8800;
/** A program here starts in the supervisor's pages and goes on in the user's. */
const ACROSS_LOW_MEMORY = 0x7c0;
const RTE = 0x4e73;
const VBL_LEVEL = 4;
const VBL_VECTOR = 28;
const CONDITIONS = "ra hi ls cc cs ne eq vc vs pl mi ge lt gt le".split(" ");

/** Outside user RAM, compiled code checks its addresses in another way. */
const originFor = (seed) => seed % 3 === 0 ? CARTRIDGE_BASE : ORIGIN;

const STRAIGHT_ROWS = INSTRUCTIONS.filter(({ name }) => !/^(B[RSc][ARc]|DB|J|RT|STOP|LINE|ILLEGAL|TRAP$)/.test(name));

/** Any instruction that does not jump, with displacements and addresses that mostly stay within the data. */
function randomInstruction(random) {
  const row = STRAIGHT_ROWS[random(STRAIGHT_ROWS.length)];
  for (;;) {
    const opcode = parseInt(row.pattern.replace(/[a-z]/gi, () => random(2)), 2), form = decode(opcode);
    if (form.instruction !== row) continue;
    const word = () =>
      form.modes.includes("abs.l") ? [0, DATA][random(2)] : [random(8) * 2, DATA, random(0x10000)][random(3)];
    return `dc.w ${[opcode, ...Array.from({ length: form.length / 2 - 1 }, word)]}`;
  }
}

/** Lines that rewrite the program, change the mode or the mask, or stop. */
function unrulyLine(random, label, d) {
  const patch = () => `p${random(3)}`;
  return [
    () => `addq.b #1,${patch()}+1`,
    () => `move.w ${d()},${patch()}+4`,
    () => `move.l ${d()},${patch()}+4+$12000000`,
    () => `lea ${patch()}+8,a3\n movem.w d0-d1,-(a3)`,
    () => `eori.w #$${["200", "4", "1000"][random(3)]},${label()}`,
    () => `move.w #$7005,*+8\n nop`,
    () => `lea *+${[6, 7, 8, 9][random(4)]},a3\n addq.b #${1 + random(2)},(a3)\n moveq #1,${d()}\n moveq #2,${d()}`,
    () => `lea *+8,a3\n not.w (a3)\n addi.w #1,${d()}`,
    () => `bsr ${patch()}`,
    () => `bsr ${patch()}`,
    () => `move #${[0, 0x2000, 0x2300, 0x2700, 0xa000][random(5)]},sr`,
    () => random(4) ? `jmp ${label()}+${random(8) ? 0 : 0x34000000}` : "stop #$2300",
  ][random(12)]();
}

function randomProgram(random, unruly = false) {
  const length = 8 + random(50), label = () => `l${random(length)}`, size = () => "bwl"[random(3)];
  const d = () => `d${random(8)}`, a = () => `a${random(8)}`, condition = () => CONDITIONS[random(15)];
  const place = () =>
    [`${random(6) * 2 - 4}(a${5 + random(3)})`, "-(sp)", "(sp)+", "(a5)+", `${DATA + random(4) * 2}`, d()][random(6)];
  const straight = () =>
    [
      () => randomInstruction(random),
      () => randomInstruction(random),
      () => `move.${size()} ${place()},${place()}`,
      () => `${["cmp", "add", "sub"][random(3)]}.${size()} ${place()},${d()}`,
      () => `moveq #${random(40) - 4},${d()}`,
    ][random(5)]();
  const special = [
    () => `b${condition()} ${label()}`,
    () => `b${condition()} ${label()}`,
    () => `b${condition()} ${label()}`,
    () => `db${condition()} ${d()},${label()}`,
    () => `bsr s${random(3)}`,
    () => `lea s${random(3)},a4\n jsr (a4)`,
    () =>
      `lea ${random(8) ? DATA + random(64) * 2 : [CHIP, 0x7fffc, 0x7fc, label(), 0x12000000 + DATA][random(5)]},${a()}`,
  ];
  if (unruly) special.push(...Array(4).fill(() => unrulyLine(random, label, d)));
  const main = Array.from({ length }, (_, n) => `l${n}: ${random(4) ? straight() : special[random(special.length)]()}`);
  const subroutines = [0, 1, 2].map((n) =>
    `s${n}: move.l 4(sp),${d()}\n b${condition()} .out\n ${straight()}\n ${
      n && random(2) ? `bsr s${n - 1}` : ""
    }\n.out: rts`
  );
  if (unruly) subroutines.push(...[0, 1, 2].map((n) => `p${n}: moveq #1,${d()}\n addi.l #1,${d()}\n rts`));
  return [...main, `lea ${USER_STACK},sp`, "bra l0", ...subroutines].join("\n");
}

/** Short loops and joins, mostly on registers: where compiled code leaves flags unstored, and rotates a loop for it. */
function randomLoops(random) {
  const d = () => `d${random(6)}`, size = () => "bwl"[random(3)], condition = () => CONDITIONS[1 + random(14)];
  const line = () =>
    [
      `${["add", "sub", "cmp", "eor", "move", "addx", "lsl", "roxr"][random(8)]}.${size()} ${d()},${d()}`,
      `${["add", "cmp"][random(2)]}.${size()} ${d()},${d()}`,
      `mulu ${d()},${d()}\n muls ${d()},${d()}`,
      `s${condition()} ${d()}`,
      `lea 2(a1),a1`,
      ["move.w (a0)+,d0", "move.w d1,(a2)+", "move.w (a1),a3", `tst.b ${CHIP}`][random(4)],
    ][random(6)];
  const lines = () => Array.from({ length: 1 + random(3) }, line).join("\n ");
  const loops = Array.from({ length: 1 + random(3) }, (_, n) => `
       moveq #${random(20)},d7
  l${n}: ${lines()}
       ${random(2) ? `b${condition()} j${n}\n ${lines()}` : ""}
  j${n}: ${lines()}
       dbf d7,l${n}`);
  return `again: lea ${DATA},a0\n move.l a0,a1\n move.l a0,a2 ${loops.join("")}\n bra again`;
}

/** Runs a program in slices of random length, with interrupts, and notes all that can be seen from outside. */
function observe({ bus, cpu }, code, seed, origin = originFor(seed), betweenSlices = () => {}) {
  const random = seeded(seed), log = [];
  bus.writeBytes(origin, code);
  bus.writeBytes(DATA, Uint8Array.from({ length: DATA_SIZE }, () => random(4) ? random(256) : 0));
  bus.write16(handlerOf(VBL_VECTOR), RTE);
  bus.mapIo(CHIP - 0x100, CHIP + 0xff, {
    read8: (address) => log.push(["read", address, cpu.cycles]),
    write8: (address, value) => log.push(["write", address, value, cpu.cycles]) % 2 && cpu.spend(1),
  });
  function mend(pc) {
    Object.assign(cpu, { sr: random(2) << 13 | random(32), pc, ssp: SUPERVISOR_STACK, usp: USER_STACK });
    for (let n = 0; n < 7; n++) cpu.a[n] = DATA + random(0x100) * 2;
    cpu.d[random(8)] = [random(0x40) * 2, random(2 ** 32), -random(4), 0x8000][random(4)];
  }
  cpu.acknowledge = () => (cpu.setInterruptLevel(0), VBL_VECTOR);
  cpu.onException = (vector, pc, address) => {
    log.push(["exception", vector, pc, address, cpu.snapshot()]);
    mend(pc >= origin && pc < origin + code.length ? pc + disassemble(bus, pc).length : origin);
  };
  mend(origin);
  for (let slice = 0; slice < 40; slice++) {
    cpu.run(cpu.cycles + 1 + random(2000));
    log.push(cpu.snapshot());
    if (cpu.halted) cpu.reset();
    if (cpu.pc < origin || cpu.pc >= origin + code.length || random(4) === 0) mend(origin);
    if (random(3) === 0) cpu.setInterruptLevel(VBL_LEVEL);
    betweenSlices({ bus, cpu }, random);
  }
  return { log, ram: bus.ram, cpu };
}

function assertSame(actual, expected, seed, source) {
  const first = expected.log.findIndex((entry, n) => JSON.stringify(entry) !== JSON.stringify(actual.log[n]));
  if (first >= 0) assert.deepEqual({ seed, source, at: actual.log[first] }, { seed, source, at: expected.log[first] });
  assert.deepEqual(actual.ram, expected.ram, `memory differs after program ${seed}`);
}

test("random programs do the same under both engines, at every exception, chip access and end of a slice", () => {
  const interpreted = { regions: 0, stretches: 0 };
  let instructions = 0;
  for (let seed = 0; seed < PROGRAMS; seed++) {
    const source = randomProgram(seeded(seed)), code = assemble(source, originFor(seed));
    const expected = observe(createRig(HANDLERS), code, seed);
    instructions += expected.cpu.statistics.interpreted;
    for (const layout of Object.keys(LAYOUTS)) {
      const actual = observe(createRig(eagerJit(6 + seed % 20, layout)), code, seed);
      assertSame(actual, expected, seed, source);
      interpreted[layout] += actual.cpu.statistics.interpreted;
    }
  }
  for (const count of Object.values(interpreted)) {
    assert.ok(count < instructions / 2, `the JIT interpreted ${count} of ${instructions} instructions`);
  }
});

test("so do programs that rewrite themselves and change the SR, while the host reloads and inspects them", () => {
  const regions = { regions: 0, stretches: 0 };
  for (let seed = 0; seed < PROGRAMS; seed++) {
    const origin = seed % 4 === 0 ? ACROSS_LOW_MEMORY : originFor(seed);
    const source = randomProgram(seeded(seed), true), code = assemble(source, origin);
    const meddle = ({ bus, cpu }, random) => {
      if (random(8) === 0) bus.writeBytes(origin, code);
      if (random(4) === 0) cpu.restore({ ...cpu.snapshot(), stopped: false });
      cpu.inspect(random(8) === 0 ? { beforeInstruction: () => random(50) > 0, beforeInterrupt() {} } : undefined);
    };
    const expected = observe(createRig(HANDLERS), code, seed, origin, meddle);
    for (const layout of Object.keys(LAYOUTS)) {
      const actual = observe(createRig(eagerJit(2 + seed % 31, layout)), code, seed, origin, meddle);
      assertSame(actual, expected, seed, source);
      regions[layout] += actual.cpu.statistics.regionsCompiled;
    }
  }
  for (const count of Object.values(regions)) assert.ok(count > PROGRAMS * 5, `only ${count} regions were compiled`);
});

test("and programs whose slices change in length, so that regions and stretches lead into each other", () => {
  for (let seed = 0; seed < PROGRAMS / 3; seed++) {
    const source = randomProgram(seeded(seed), seed % 2 === 0), code = assemble(source, originFor(seed));
    // The average budget starts far above this, and sinks below it within the run.
    const mixed = { engine: "jit", tuning: { threshold: 2 + seed % 31, shortBudget: 56_000 } };
    const [expected, actual] = [HANDLERS, mixed].map((options) => observe(createRig(options), code, seed));
    assertSame(actual, expected, seed, source);
  }
});

test("and programs that are run directly, with no handlers", () => {
  for (let seed = 0; seed < PROGRAMS / 3; seed++) {
    const source = randomProgram(seeded(seed), seed % 2 === 0), code = assemble(source, originFor(seed));
    const [expected, actual] = [HANDLERS, DIRECT].map((options) => observe(createRig(options), code, seed));
    assertSame(actual, expected, seed, source);
  }
});

test("so do short loops on registers, also once the JIT's interpreter has joined its handlers", () => {
  const join = ({ bus }, random) => random(30) === 0 && (stateOf(bus)[RUN_ALONE] = 1 << 30);
  for (let seed = 0; seed < PROGRAMS; seed++) {
    const source = randomLoops(seeded(seed)), code = assemble(source, originFor(seed));
    const [expected, actual] = [HANDLERS, eagerJit(2 + seed % 20, seed % 4 ? "regions" : "stretches")]
      .map((options) => observe(createRig(options), code, seed, undefined, join));
    assertSame(actual, expected, seed, source);
    assert.ok(actual.cpu.statistics.regionsCompiled > 0, source);
  }
});

test("the interpreter does the same once it has joined its handlers", () => {
  for (let seed = 0; seed < 12; seed++) {
    const code = assemble(randomProgram(seeded(seed)), originFor(seed)), engine = HANDLERS;
    const expected = observe(createRig(engine), code, seed);
    // Long enough for the handlers that a first run has written to be joined.
    const rig = createRig(engine, "ds.b $2000\n idle: bra.s idle"),
      fresh = rig.cpu.snapshot(),
      ram = rig.bus.ram.slice(8);
    observe(rig, code, seed);
    rig.bus.writeBytes(8, ram);
    rig.cpu.restore({ ...fresh, pc: rig.symbols.idle });
    rig.cpu.run(40e6);
    rig.bus.fill(CARTRIDGE_BASE, CARTRIDGE_SIZE, 0);
    rig.bus.fill(rig.symbols.idle, 2, 0);
    rig.cpu.restore(fresh);
    assert.deepEqual(observe(rig, code, seed).log, expected.log);
  }
});
