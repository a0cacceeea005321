// Each shortcut against the long way: the interpreter, with every bus cycle observed and every display edge rung.
import { Bus } from "../../kernel/bus/bus.ts";
import { Chips } from "../../kernel/bus/chips.ts";
import { Cpu } from "../../kernel/cpu/cpu.ts";
import { EventStream } from "../../kernel/events.ts";
import { MODELS } from "../../kernel/models.ts";
import { Scheduler } from "../../kernel/scheduler.ts";
import { assembleWithSymbols } from "../support/assembler.ts";
import { seeded } from "../support/seeded.ts";
import { assert, test } from "../support/testing.ts";
import { eagerJit, LAYOUTS } from "./cpu/rig.ts";

const SEEDS = Number(Deno.env.get("TRAPLINE_RANDOM_PROGRAMS") ?? 8);
const ORIGIN = 0x1000;
const FRAME = 160_256;
const VIDEO_COUNTER = 0xff8209;

/** The VBL sets `flag`, Timer B splits the colours every seventh line, and Timer C runs with no interrupt. */
const program = (body) => `
          move.l #vbl,$70
          move.l #split,$120
          move.b #2,$ff820a
          move.b #$48,$fffa17
          move.b #7,$fffa21
          move.b #8,$fffa1b
          move.b #192,$fffa23
          move.b #$70,$fffa1d
          move.b #1,$fffa07
          move.b #1,$fffa13
          move.b #$16,$fffc00
          move #$2300,sr
  again:  ${body}
          addq.l #1,d7
          bra again
  vbl:    st flag
          rte
  split:  addq.w #1,$ff8240
          bclr #0,$fffa0f
          rte
  flag:   dc.w 0
  table:  dc.l 0,0,0,0,0,0,0,0`;

function build(source, model, isLongWay, { layout, isHeard = true } = {}) {
  const bus = new Bus(0x80000);
  if (isLongWay) bus.onCycle = () => {};
  const cpu = new Cpu(bus, isLongWay ? { engine: "interpreter" } : eagerJit(8, layout)), scheduler = new Scheduler(cpu);
  const events = new EventStream(), now = () => new Date(0), log = [];
  const chips = new Chips({ model: MODELS[model], bus, cpu, scheduler, events, monitor: "color", now });
  if (isLongWay) Object.defineProperty(chips.mfp, "quietEdges", { value: 0 });
  chips.reset(true);
  if (isHeard) chips.listenToSound((...write) => log.push(write));
  bus.writeBytes(ORIGIN, assembleWithSymbols(source, ORIGIN).bytes);
  Object.assign(cpu, { pc: ORIGIN, ssp: 0x8000, usp: 0x7000 });
  let slices = 0;
  function runUntil(cycle) {
    for (; cpu.cycles < cycle; slices++) {
      (chips.blitter?.hasBus ? chips.blitter : cpu).run(Math.min(cycle, scheduler.nextDue));
      scheduler.ringDue();
    }
  }
  return { bus, cpu, chips, log, runUntil, slices: () => slices };
}

/** Runs in slices of random length, with keys now and then, and notes all that can be seen. */
function observe(machine, seed, frames) {
  const { bus, cpu, chips, log } = machine, random = seeded(seed);
  while (cpu.cycles < frames * FRAME) {
    machine.runUntil(cpu.cycles + 1 + random(FRAME / 2));
    if (random(2)) chips.ikbd.key(2 + random(50), random(2) === 0);
    log.push(cpu.snapshot());
    if (random(2)) continue;
    // The sweep is lazy, and is brought to the same place by a look.
    bus.read8(VIDEO_COUNTER);
    const { changes, palette, bands } = chips.shifter.shown();
    log.push(chips.snapshot(), { changes, palette, bands });
  }
  return log;
}

/** Gives a machine that took the shortcuts for each of the JIT's layouts, and the one that did not. */
function assertSameBothWays(body, { seed = 0, model = "st", frames = 6, isHeard } = {}) {
  const long = build(program(body), model, true, { isHeard }), expected = observe(long, seed, frames);
  assert.ok(long.cpu.d[7] > 0 || seed > 0, "the program never came round");
  const shorts = Object.keys(LAYOUTS).map((layout) => {
    const short = build(program(body), model, false, { layout, isHeard }), actual = observe(short, seed, frames);
    const where = { body, seed, layout };
    expected.forEach((entry, n) => assert.deepEqual({ ...where, n, entry: actual[n] }, { ...where, n, entry }));
    assert.deepEqual(short.bus.ram, long.bus.ram);
    return short;
  });
  return { shorts, long };
}

const WAITS = {
  "a flag in memory": `sf flag\n .w: tst.b flag\n beq.s .w`,
  "a flag that it loads and masks": `sf flag\n .w: move.b flag,d0\n and.b #1,d0\n beq.s .w`,
  "Timer B's count": `lea $fffa21,a0\n move.b (a0),d0\n .w: cmp.b (a0),d0\n beq.s .w`,
  "Timer C's count": `move.b $fffa23,d0\n .w: cmp.b $fffa23,d0\n beq.s .w`,
  "a pending interrupt": `move #$2700,sr\n bclr #0,$fffa0b\n .w: btst #0,$fffa0b\n beq.s .w\n move #$2300,sr`,
  "the first shown line": `sf flag\n .v: tst.b flag\n beq.s .v\n .w: move.b $ff8209,d0\n beq.s .w`,
  "a key": `.w: btst #0,$fffc00\n beq.s .w\n move.b $fffc02,d1`,
  "a key, out of step with the E clock": `.w: nop\n btst #0,$fffc00\n beq.s .w\n move.b $fffc02,d1`,
  "a key's code or a flag": `sf flag\n .w: cmp.b #$39,$fffc02\n beq.s .x\n nop\n nop\n tst.b flag\n beq.s .w\n .x:`,
  "a flag, and counts its rounds": `sf flag\n .w: addq.l #1,d0\n tst.b flag\n beq.s .w`,
  "a flag, with a count that wraps": `sf flag\n .w: subq.w #7,d0\n tst.b flag\n beq.s .w\n addx.w d1,d1`,
  "a flag, and leaves a borrow in X": `sf flag\n .w: tst.b flag\n bne.s .x\n subq.b #1,d0\n bra.s .w\n .x:`,
  "a count to overflow downwards": `move.w #$8400,d0\n .w: subq.w #1,d0\n bvc.s .w`,
  "the disk, with a time-out": `move.l #3000,d0\n .w: subq.l #1,d0\n beq.s .x\n btst #5,$fffa01\n bne.s .w\n .x:`,
  "a key, with a time-out": `move.w #2000,d0\n .w: nop\n btst #0,$fffc00\n dbne d0,.w\n move.b $fffc02,d1`,
  "the disk's transfer to move on": `sf flag\n .w: tst.b flag\n bne.s .x\n tst.b $ff860d\n beq.s .w\n .x:`,
  "a count to run out": `move.w #$8100,d0\n .w: nop\n dbf d0,.w\n move.l #-999,d1\n .v: addq.l #2,d1\n bmi.s .v`,
};

for (const [what, body] of Object.entries(WAITS)) {
  test(`a loop that waits for ${what} is skipped, to the same state`, () => {
    for (const { cpu } of assertSameBothWays(body).shorts) {
      const share = cpu.statistics.cyclesSkipped / cpu.cycles;
      assert.ok(share > 0.4, `${share} of the time was skipped`);
    }
  });
}

const BUSY_LOOPS = {
  "counts twice": `sf flag\n .w: addq.l #1,d0\n subq.l #1,d1\n tst.b flag\n beq.s .w`,
  "compares its count": `moveq #0,d0\n .w: addq.l #1,d0\n cmp.w #999,d0\n bne.s .w`,
  "reads where its count points": `move.w #999,d0\n lea table,a0\n .w: move.b 0(a0,d0.w),d1\n dbf d0,.w`,
  "counts in memory": `sf flag\n .w: addq.l #1,table\n tst.b flag\n beq.s .w`,
  "swaps two registers": `sf flag\n moveq #1,d0\n moveq #2,d1\n .w: exg d0,d1\n tst.b flag\n beq.s .w`,
  "hands a flag to its next round":
    `sf flag\n .w: bcs.s .a\n tst.b flag\n bne.s .x\n ori #1,ccr\n bra.s .w\n .a: tst.b flag\n beq.s .w\n .x:`,
};

for (const [what, body] of Object.entries(BUSY_LOOPS)) {
  test(`a loop that ${what} is run round by round`, () => {
    for (const { cpu } of assertSameBothWays(body, { frames: 3 }).shorts) assert.equal(cpu.statistics.cyclesSkipped, 0);
  });
}

const COMPILED = {
  "the palette":
    `lea $ff8240,a0\n add.w d7,(a0)+\n move.l d7,(a0)+\n not.l (a0)\n movem.l (a0),d0-d3\n movem.l d0-d3,4(a0)`,
  "the sound chip": `lea $ff8800,a0\n move.l #$08000f00,(a0)\n movep.w d7,(a0)\n move.b (a0),d1`,
  "the video's switches": `clr.b $ff820a\n move.b #2,$ff820a\n move.b #2,$ff8260\n clr.b $ff8260\n mulu d7,d1`,
  "a patched operand": `addq.w #1,.p+2\n nop\n nop\n .p: add.w #0,d1\n move.w d1,.q+2\n .q: move.w #0,d2`,
  "the palette and memory by turns": `lea table,a0\n btst #0,d7\n beq.s .m\n lea $ff8250,a0\n .m: move.l d7,(a0)`,
};

for (const [what, body] of Object.entries(COMPILED)) {
  test(`code that writes ${what} is compiled, and leaves the same state`, () => {
    const { shorts, long } = assertSameBothWays(body, { frames: 4 }), all = long.cpu.statistics.interpreted;
    for (const { cpu: { statistics: { interpreted } } } of shorts) {
      assert.ok(interpreted < all / 4, `${interpreted} of ${all} instructions were interpreted`);
    }
  });
}

test("while nobody listens, only a write to one of its ports calls the sound chip", () => {
  const body = `lea $ff8800,a0\n move.b d7,d0\n andi.b #31,d0\n move.b d0,(a0)\n move.b d7,3(a0)\n move.b (a0),d1
    add.b d1,d2\n move.l #$0800ff00,(a0)\n movep.l d7,(a0)\n move.w d7,6(a0)\n lea 8(a0),a1\n move.l d7,-(a1)`;
  const { shorts: [{ chips: { psg }, cpu, runUntil }] } = assertSameBothWays(body, { isHeard: false });
  const written = new Set(), write8 = psg.write8;
  psg.write8 = (address, value) => (written.add(psg.selected), write8.call(psg, address, value));
  runUntil(cpu.cycles + FRAME);
  assert.equal(Math.min(...written), 14);
});

/** A key that is not read keeps ending slices. */
const NO_KEYS = "move.b #3,$fffc00";
const SWITCHING =
  `move.b #2,$ff8260\n move.b #0,$ff8260\n move.w d7,$ff8240\n mulu d7,d1\n move.w #0,$ff820a\n move.b #2,$ff820a`;

test("video switches wait in the journal while they can bring no interrupt", () => {
  const { shorts: [{ chips: { shifter }, cpu, runUntil }] } = assertSameBothWays(`clr.b $fffa1b\n .l: ${SWITCHING}
    addq.l #1,d7\n bra.s .l`);
  const write8 = shifter.write8, rounds = cpu.d[7];
  let calls = 0;
  shifter.write8 = (address, value) => (calls++, write8.call(shifter, address, value));
  runUntil(cpu.cycles + FRAME);
  assert.ok(calls < (cpu.d[7] - rounds) / 4, `${calls} calls in ${cpu.d[7] - rounds} rounds`);
});

/** ST high ends a line's display early, and 60 Hz the frame. */
const CUT_LINES = `moveq #99,d6\n .l: move.b #2,$ff8260\n mulu d7,d1\n move.b #0,$ff8260\n addq.l #1,d2\n dbf d6,.l`;
const NO_CALM = {
  "Timer B counts lines":
    `move.b #1,$fffa21\n move.b #1,$ff8260\n mulu d7,d1\n move.b #2,$ff8260\n move.w d7,d0\n andi.w #31,d0
    .d: dbf d0,.d\n move.b #0,$ff8260`,
  "Timer B starts to": `move.b #1,$fffa21\n clr.b $fffa1b\n ${SWITCHING}\n move.b #8,$fffa1b\n ${CUT_LINES}`,
  "the VBL is near": `clr.b $fffa1b\n move.b #2,$ff820a\n sf flag\n move.w #9000,d0\n .d: dbf d0,.d\n ${SWITCHING}
    move.b #0,$ff820a\n .w: addq.l #1,d1\n addq.l #1,d2\n tst.b flag\n beq.s .w\n move.b #2,$ff820a`,
};

for (const [when, body] of Object.entries(NO_CALM)) {
  test(`a switch brings its interrupt in time when ${when}`, () => {
    assertSameBothWays(`${NO_KEYS}\n ${body}`, { frames: 12 });
  });
}

test("random switches leave the same state, among all that ends such a calm", () => {
  for (let seed = 1; seed <= SEEDS * 2; seed++) {
    const random = seeded(seed), pick = (list) => list[random(list.length)];
    const switches = () => [
      `move.b #${pick([0, 2])},$ff820a`,
      `move.w #$${pick([0, 2])}0${random(4)},$ff820a`,
      `move.b #${pick([0, 0, 1, 2])},$ff8260\n move.b #${random(2)},$ff8260`,
      `move.l #$0${random(3)}010000,$ff8260\n clr.w $ff8260`,
      `move.l d7,$ff824${2 * random(5)}`,
      `move.w #${random(60)},d0\n .d: mulu d7,d1\n dbf d0,.d`,
    ];
    const others = () => [
      `move.b #8,$fffa1b\n ${SWITCHING}\n move.b $fffa21,d2\n add.b d2,d3\n clr.b $fffa1b`,
      `move.l #vbl,$68\n move #$2100,sr\n ${SWITCHING}\n move #$2300,sr`,
      `move.b $ff8209,d2\n add.b d2,d3\n move.b $ff820a,d2\n add.b d2,d3`,
      `move.l #.t,$8\n move.l sp,a2\n move.b #${random(16)},$ff8265\n .t: move.l a2,sp`,
      `move.w #${random(9000)},d0\n .d: dbf d0,.d`,
    ];
    const parts = Array.from({ length: 10 }, (_, n) => `part${n}: ${pick(random(5) ? switches() : others())}`);
    const body = `${NO_KEYS}\n clr.b $fffa1b\n move.w #${random(200)},d6\n ${
      parts.join("\n")
    }\n addq.l #1,d7\n dbf d6,part0`;
    assertSameBothWays(body, { seed, model: pick(["st", "ste"]), frames: 4 });
  }
});

test("lines that Timer B only counts end no slice", () => {
  for (const body of ["mulu d7,d1", "move #$2700,sr\n move.b #1,$fffa21\n mulu d7,d1"]) {
    const { shorts: [short], long } = assertSameBothWays(body, { frames: 3 });
    assert.ok(short.slices() < long.slices() / 3);
  }
});

test("a state that is saved among such lines goes on as the machine that it came from", () => {
  const [first, second] = [0, 1].map(() => build(program("mulu d7,d1"), "st", false));
  first.runUntil(FRAME + 51_234);
  second.bus.writeBytes(8, first.bus.ram.subarray(8));
  second.cpu.restore(first.cpu.snapshot());
  second.chips.restore(first.chips.snapshot());
  for (const machine of [first, second]) machine.runUntil(3 * FRAME);
  assert.deepEqual([second.cpu.snapshot(), second.chips.snapshot()], [first.cpu.snapshot(), first.chips.snapshot()]);
});

test("so do random mixtures of them all, which also set the timers and change the mode", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = seeded(seed), pick = (list) => list[random(list.length)];
    const others = () => [
      `clr.b $fffa1b\n move.b #${1 + random(40)},$fffa21\n move.b #8,$fffa1b`,
      `move.b #${2 + random(30)},$fffa21`,
      `move.w #${random(3) << 8 | random(4)},$ff820a\n move.w $ff820a,d4\n move.b #2,$ff820a`,
      `move.l #${random(2 ** 32)},d5\n .c: ${pick(["addq", "subq"])}.${pick("bw")} #${1 + random(8)},d5\n b${
        pick(["cc", "pl", "mi", "vc", "gt", "hi"])
      }.s .c`,
      `bchg #3,$fffa03`,
      `move #$2700,sr\n move.w #${random(3000)},d0\n .d: dbf d0,.d\n move #$2300,sr`,
      `bchg #0,$fffa07\n move.w #${random(900)},d0\n .d: dbf d0,.d\n move.b $fffa21,d2\n bset #0,$fffa07`,
      `move.b #${pick([0, 2, 2])},$ff820a`,
      `move.b d7,$ff824${random(10)}\n move.l d7,$ff825c\n lea $ff8250,a1\n move.l d1,-(a1)`,
      `move.l #.s,$80\n move #$0300,sr\n nop\n trap #0\n .s: addq.l #6,sp`,
      `move.l #.s,$8\n move.l sp,a2\n move #$0300,sr\n move.w d7,$ff8242\n .s: move.l a2,sp`,
      `pea .r\n move.w #$${pick(["2304", "2511", "2700"])},-(sp)\n rte\n .r: move sr,d3\n andi #$fbff,sr`,
    ];
    const waits = Object.entries(WAITS).filter(([what]) => !/flag|line|transfer|a key\b(?!')/.test(what)).map((
      [, body],
    ) => body);
    const parts = Array.from(
      { length: 6 },
      (_, n) => `part${n}: ${pick(pick([waits, Object.values(COMPILED), others(), others()]))}`,
    );
    assertSameBothWays(parts.join("\n"), { seed, model: pick(["st", "ste"]), frames: 8, isHeard: seed % 2 === 0 });
  }
});
