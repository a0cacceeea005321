import { Exception } from "../exceptions.ts";
import type { Instruction, OperandField, Semantics, Timing } from "./instruction.ts";
import {
  accessTime,
  ALL,
  ALTERABLE,
  CONTROL,
  CONTROL_ALTERABLE,
  DATA,
  DATA_ALTERABLE,
  except,
  isMemory,
  MEMORY_ALTERABLE,
  type Mode,
  type TimeByMode,
} from "./modes.ts";
import { abcd, add, adda, addx, cmp, cmpa, nbcd, neg, negx, sbcd, sub, suba, subx } from "./semantics/arithmetic.ts";
import {
  bcc,
  bsr,
  chk,
  dbcc,
  jmp,
  jsr,
  nop,
  refused,
  reset,
  rte,
  rtr,
  rts,
  stop,
  trap,
  trapv,
} from "./semantics/flow.ts";
import { and, bchg, bclr, bset, btst, clr, eor, not, or, scc, tas, tst } from "./semantics/logic.ts";
import {
  exg,
  ext,
  lea,
  link,
  move,
  movea,
  moveFromSr,
  movemToMemory,
  movemToRegisters,
  movepToMemory,
  movepToRegister,
  moveToCcr,
  moveToSr,
  pea,
  swap,
  unlk,
} from "./semantics/moves.ts";
import { divs, divu, muls, mulu } from "./semantics/multiply.ts";
import { asl, asr, lsl, lsr, rol, ror, roxl, roxr } from "./semantics/shifts.ts";

// Operands, by the letters that they take in a pattern.
const x = (mode: Mode): OperandField => ({ modes: [mode], shift: 9 });
const y = (mode: Mode): OperandField => ({ modes: [mode], shift: 0 });
/** `mmm yyy` */
const ea = (modes: readonly Mode[]): OperandField => ({ modes, shift: 0, modeShift: 3 });
/** `xxx MMM` */
const DESTINATION: OperandField = { modes: DATA_ALTERABLE, shift: 9, modeShift: 6 };
const Dx = x("Dn"), Dy = y("Dn"), Ax = x("An"), Ay = y("An"), QUICK = x("#1-8");
const IMMEDIATE = y("#"), BIT = y("#bit"), LIST = y("list"), SHORT = y("label.s"), LABEL = y("label.w");
const CCR = y("CCR"), SR = y("SR"), USP = y("USP");

/** The manual's "n+": the time for a byte or word and for a long, to which each operand's access time is added. */
function plus(word: number, long: number = word): Exclude<Timing, number> {
  return (size, source, target) => (size === 4 ? long : word) + accessTime(source, size) + accessTime(target, size);
}

/** One time if the target is a register, and another if it is in memory. */
function byTarget(register: Timing, memory: Timing): Timing {
  return (size, source, target) => {
    const timing = isMemory(target) ? memory : register;
    return typeof timing === "number" ? timing : timing(size, source, target);
  };
}

function bySize(word: number, long: number): Timing {
  return (size) => size === 4 ? long : word;
}

/** For an instruction that uses an address, and not the operand there. */
function byMode(times: TimeByMode, extra: number = 0): Timing {
  return (_size, source, target) => (times[source] ?? times[target] ?? 0) + extra;
}

/** A long takes two cycles more when no memory read hides the addition. */
const intoRegister = (word: number): Timing => (size, source, target) =>
  plus(word, isMemory(source) ? 6 : 8)(size, source, target);
/** As a destination, `-(An)` costs no more than `(An)`. */
const MOVE: Timing = (size, source, target) => plus(4)(size, source, target === "-(An)" ? "(An)" : target);
const MODIFY = byTarget(plus(4, 8), plus(8, 12));
const UNARY = byTarget(bySize(4, 6), plus(8, 12));
const BIT_TEST: Timing = (size, source, target) => plus(isMemory(target) ? 4 : 6)(size, source, target);
const ADDRESS: TimeByMode = {
  "(An)": 4,
  "(An)+": 4,
  "-(An)": 4,
  "d(An)": 8,
  "d(An,Xi)": 10,
  "abs.w": 8,
  "abs.l": 12,
  "d(PC)": 8,
  "d(PC,Xi)": 10,
};
const LOAD_ADDRESS: TimeByMode = { ...ADDRESS, "d(An,Xi)": 12, "d(PC,Xi)": 12 };
const JUMP: TimeByMode = {
  "(An)": 8,
  "d(An)": 10,
  "d(An,Xi)": 14,
  "abs.w": 10,
  "abs.l": 12,
  "d(PC)": 10,
  "d(PC,Xi)": 14,
};

function row(
  name: string,
  pattern: string,
  operands: OperandField[],
  cycles: Timing,
  semantics: Semantics,
): Instruction {
  return { name, pattern: pattern.replaceAll(" ", ""), operands, cycles, semantics };
}

function sup(...columns: Parameters<typeof row>): Instruction {
  return { ...row(...columns), privileged: true };
}

function shifts(name: string, type: string, direction: string, semantics: Semantics): Instruction[] {
  return [
    row(name, `1110 xxx ${direction} ss 0 ${type} yyy`, [QUICK, Dy], bySize(6, 8), semantics),
    row(name, `1110 xxx ${direction} ss 1 ${type} yyy`, [Dx, Dy], bySize(6, 8), semantics),
    row(`${name}.W`, `1110 0${type} ${direction} 11 mmm yyy`, [ea(MEMORY_ALTERABLE)], plus(8), semantics),
  ];
}

/**
 * The 68000. An opcode belongs to the first row that it fits; `sup` rows are privileged. No byte operation takes an
 * address register. The 34 cycles of an exception are not included.
 */
// deno-fmt-ignore
export const INSTRUCTIONS: readonly Instruction[] = [
  row("ORI.B",   "0000 0000 00 111 100", [IMMEDIATE, CCR],                 20, or),
  sup("ORI.W",   "0000 0000 01 111 100", [IMMEDIATE, SR],                  20, or),
  row("ANDI.B",  "0000 0010 00 111 100", [IMMEDIATE, CCR],                 20, and),
  sup("ANDI.W",  "0000 0010 01 111 100", [IMMEDIATE, SR],                  20, and),
  row("EORI.B",  "0000 1010 00 111 100", [IMMEDIATE, CCR],                 20, eor),
  sup("EORI.W",  "0000 1010 01 111 100", [IMMEDIATE, SR],                  20, eor),
  row("ORI",     "0000 0000 ss mmm yyy", [IMMEDIATE, ea(DATA_ALTERABLE)],  MODIFY, or),
  row("ANDI",    "0000 0010 ss mmm yyy", [IMMEDIATE, ea(DATA_ALTERABLE)],  MODIFY, and),
  row("SUBI",    "0000 0100 ss mmm yyy", [IMMEDIATE, ea(DATA_ALTERABLE)],  MODIFY, sub),
  row("ADDI",    "0000 0110 ss mmm yyy", [IMMEDIATE, ea(DATA_ALTERABLE)],  MODIFY, add),
  row("EORI",    "0000 1010 ss mmm yyy", [IMMEDIATE, ea(DATA_ALTERABLE)],  MODIFY, eor),
  row("CMPI",    "0000 1100 ss mmm yyy", [IMMEDIATE, ea(DATA_ALTERABLE)],  byTarget(plus(4, 6), plus(4)), cmp),
  row("BTST.B",  "0000 1000 00 mmm yyy", [BIT, ea(except(DATA, "#"))],     byTarget(10, plus(8)), btst),
  row("BCHG.B",  "0000 1000 01 mmm yyy", [BIT, ea(DATA_ALTERABLE)],        byTarget(10, plus(12)), bchg),
  row("BCLR.B",  "0000 1000 10 mmm yyy", [BIT, ea(DATA_ALTERABLE)],        byTarget(12, plus(12)), bclr),
  row("BSET.B",  "0000 1000 11 mmm yyy", [BIT, ea(DATA_ALTERABLE)],        byTarget(10, plus(12)), bset),
  row("BTST.B",  "0000 xxx 100 mmm yyy", [Dx, ea(DATA)],                   BIT_TEST, btst),
  row("BCHG.B",  "0000 xxx 101 mmm yyy", [Dx, ea(DATA_ALTERABLE)],         byTarget(6, plus(8)), bchg),
  row("BCLR.B",  "0000 xxx 110 mmm yyy", [Dx, ea(DATA_ALTERABLE)],         byTarget(8, plus(8)), bclr),
  row("BSET.B",  "0000 xxx 111 mmm yyy", [Dx, ea(DATA_ALTERABLE)],         byTarget(6, plus(8)), bset),
  row("MOVEP.W", "0000 xxx 100 001 yyy", [y("d(An)"), Dx],                 16, movepToRegister),
  row("MOVEP.L", "0000 xxx 101 001 yyy", [y("d(An)"), Dx],                 24, movepToRegister),
  row("MOVEP.W", "0000 xxx 110 001 yyy", [Dx, y("d(An)")],                 16, movepToMemory),
  row("MOVEP.L", "0000 xxx 111 001 yyy", [Dx, y("d(An)")],                 24, movepToMemory),

  row("MOVE.B",  "0001 xxx MMM mmm yyy", [ea(ALL), DESTINATION],           MOVE, move),
  row("MOVE.L",  "0010 xxx MMM mmm yyy", [ea(ALL), DESTINATION],           MOVE, move),
  row("MOVE.W",  "0011 xxx MMM mmm yyy", [ea(ALL), DESTINATION],           MOVE, move),
  row("MOVEA.L", "0010 xxx 001 mmm yyy", [ea(ALL), Ax],                    MOVE, movea),
  row("MOVEA.W", "0011 xxx 001 mmm yyy", [ea(ALL), Ax],                    MOVE, movea),

  row("NEGX",    "0100 0000 ss mmm yyy", [ea(DATA_ALTERABLE)],             UNARY, negx),
  row("CLR",     "0100 0010 ss mmm yyy", [ea(DATA_ALTERABLE)],             UNARY, clr),
  row("NEG",     "0100 0100 ss mmm yyy", [ea(DATA_ALTERABLE)],             UNARY, neg),
  row("NOT",     "0100 0110 ss mmm yyy", [ea(DATA_ALTERABLE)],             UNARY, not),
  row("MOVE.W",  "0100 0000 11 mmm yyy", [SR, ea(DATA_ALTERABLE)],         byTarget(6, plus(8)), moveFromSr),
  row("MOVE.W",  "0100 0100 11 mmm yyy", [ea(DATA), CCR],                  plus(12), moveToCcr),
  sup("MOVE.W",  "0100 0110 11 mmm yyy", [ea(DATA), SR],                   plus(12), moveToSr),
  row("NBCD.B",  "0100 1000 00 mmm yyy", [ea(DATA_ALTERABLE)],             byTarget(6, plus(8)), nbcd),
  row("SWAP",    "0100 1000 01 000 yyy", [Dy],                             4, swap),
  row("PEA",     "0100 1000 01 mmm yyy", [ea(CONTROL)],                    byMode(LOAD_ADDRESS, 8), pea),
  row("EXT.W",   "0100 1000 10 000 yyy", [Dy],                             4, ext),
  row("EXT.L",   "0100 1000 11 000 yyy", [Dy],                             4, ext),
  row("MOVEM.W", "0100 1000 10 mmm yyy", [LIST, ea([...CONTROL_ALTERABLE, "-(An)"])], byMode(ADDRESS, 4), movemToMemory),
  row("MOVEM.L", "0100 1000 11 mmm yyy", [LIST, ea([...CONTROL_ALTERABLE, "-(An)"])], byMode(ADDRESS, 4), movemToMemory),
  row("MOVEM.W", "0100 1100 10 mmm yyy", [ea([...CONTROL, "(An)+"]), LIST], byMode(ADDRESS, 8), movemToRegisters),
  row("MOVEM.L", "0100 1100 11 mmm yyy", [ea([...CONTROL, "(An)+"]), LIST], byMode(ADDRESS, 8), movemToRegisters),
  row("TST",     "0100 1010 ss mmm yyy", [ea(DATA_ALTERABLE)],             plus(4), tst),
  row("TAS.B",   "0100 1010 11 mmm yyy", [ea(DATA_ALTERABLE)],             byTarget(4, plus(10)), tas),
  row("ILLEGAL", "0100 1010 1111 1100",  [],                               0, refused(Exception.illegalInstruction)),
  row("TRAP",    "0100 1110 0100 vvvv",  [y("#vector")],                   0, trap),
  row("LINK",    "0100 1110 0101 0 yyy", [Ay, IMMEDIATE],                  16, link),
  row("UNLK",    "0100 1110 0101 1 yyy", [Ay],                             12, unlk),
  sup("MOVE.L",  "0100 1110 0110 0 yyy", [Ay, USP],                        4, movea),
  sup("MOVE.L",  "0100 1110 0110 1 yyy", [USP, Ay],                        4, movea),
  sup("RESET",   "0100 1110 0111 0000",  [],                               132, reset),
  row("NOP",     "0100 1110 0111 0001",  [],                               4, nop),
  sup("STOP",    "0100 1110 0111 0010",  [IMMEDIATE],                      4, stop),
  sup("RTE",     "0100 1110 0111 0011",  [],                               20, rte),
  row("RTS",     "0100 1110 0111 0101",  [],                               16, rts),
  row("TRAPV",   "0100 1110 0111 0110",  [],                               0, trapv),
  row("RTR",     "0100 1110 0111 0111",  [],                               20, rtr),
  row("JSR",     "0100 1110 10 mmm yyy", [ea(CONTROL)],                    byMode(JUMP, 8), jsr),
  row("JMP",     "0100 1110 11 mmm yyy", [ea(CONTROL)],                    byMode(JUMP), jmp),
  row("CHK.W",   "0100 xxx 110 mmm yyy", [ea(DATA), Dx],                   plus(10), chk),
  row("LEA.L",   "0100 xxx 111 mmm yyy", [ea(CONTROL), Ax],                byMode(LOAD_ADDRESS), lea),

  row("ADDQ",    "0101 xxx 0ss 001 yyy", [QUICK, Ay],                      8, adda),
  row("SUBQ",    "0101 xxx 1ss 001 yyy", [QUICK, Ay],                      8, suba),
  row("ADDQ",    "0101 xxx 0ss mmm yyy", [QUICK, ea(ALTERABLE)],           MODIFY, add),
  row("SUBQ",    "0101 xxx 1ss mmm yyy", [QUICK, ea(ALTERABLE)],           MODIFY, sub),
  row("DBcc",    "0101 cccc 11 001 yyy", [Dy, LABEL],                      10, dbcc),
  row("Scc.B",   "0101 cccc 11 mmm yyy", [ea(DATA_ALTERABLE)],             byTarget(4, plus(8)), scc),

  row("BRA.W",   "0110 0000 0000 0000",  [LABEL],                          10, jmp),
  row("BRA.S",   "0110 0000 dddd dddd",  [SHORT],                          10, jmp),
  row("BSR.W",   "0110 0001 0000 0000",  [LABEL],                          18, bsr),
  row("BSR.S",   "0110 0001 dddd dddd",  [SHORT],                          18, bsr),
  row("Bcc.W",   "0110 cccc 0000 0000",  [LABEL],                          8, bcc),
  row("Bcc.S",   "0110 cccc dddd dddd",  [SHORT],                          8, bcc),

  row("MOVEQ.L", "0111 xxx0 dddd dddd",  [y("#byte"), Dx],                 4, move),

  row("OR",      "1000 xxx 0ss mmm yyy", [ea(DATA), Dx],                   intoRegister(4), or),
  row("OR",      "1000 xxx 1ss mmm yyy", [Dx, ea(MEMORY_ALTERABLE)],       MODIFY, or),
  row("DIVU.W",  "1000 xxx 011 mmm yyy", [ea(DATA), Dx],                   plus(0), divu),
  row("DIVS.W",  "1000 xxx 111 mmm yyy", [ea(DATA), Dx],                   plus(0), divs),
  row("SBCD.B",  "1000 xxx 100 000 yyy", [Dy, Dx],                         6, sbcd),
  row("SBCD.B",  "1000 xxx 100 001 yyy", [y("-(An)"), x("-(An)")],         18, sbcd),

  row("SUB",     "1001 xxx 0ss mmm yyy", [ea(ALL), Dx],                    intoRegister(4), sub),
  row("SUB",     "1001 xxx 1ss mmm yyy", [Dx, ea(MEMORY_ALTERABLE)],       MODIFY, sub),
  row("SUBA.W",  "1001 xxx 011 mmm yyy", [ea(ALL), Ax],                    intoRegister(8), suba),
  row("SUBA.L",  "1001 xxx 111 mmm yyy", [ea(ALL), Ax],                    intoRegister(8), suba),
  row("SUBX",    "1001 xxx 1ss 000 yyy", [Dy, Dx],                         bySize(4, 8), subx),
  row("SUBX",    "1001 xxx 1ss 001 yyy", [y("-(An)"), x("-(An)")],         bySize(18, 30), subx),

  row("CMP",     "1011 xxx 0ss mmm yyy", [ea(ALL), Dx],                    plus(4, 6), cmp),
  row("CMPA.W",  "1011 xxx 011 mmm yyy", [ea(ALL), Ax],                    plus(6), cmpa),
  row("CMPA.L",  "1011 xxx 111 mmm yyy", [ea(ALL), Ax],                    plus(6), cmpa),
  row("CMPM",    "1011 xxx 1ss 001 yyy", [y("(An)+"), x("(An)+")],         plus(4), cmp),
  row("EOR",     "1011 xxx 1ss mmm yyy", [Dx, ea(DATA_ALTERABLE)],         MODIFY, eor),

  row("AND",     "1100 xxx 0ss mmm yyy", [ea(DATA), Dx],                   intoRegister(4), and),
  row("AND",     "1100 xxx 1ss mmm yyy", [Dx, ea(MEMORY_ALTERABLE)],       MODIFY, and),
  row("MULU.W",  "1100 xxx 011 mmm yyy", [ea(DATA), Dx],                   plus(38), mulu),
  row("MULS.W",  "1100 xxx 111 mmm yyy", [ea(DATA), Dx],                   plus(38), muls),
  row("ABCD.B",  "1100 xxx 100 000 yyy", [Dy, Dx],                         6, abcd),
  row("ABCD.B",  "1100 xxx 100 001 yyy", [y("-(An)"), x("-(An)")],         18, abcd),
  row("EXG.L",   "1100 xxx 101 000 yyy", [Dx, Dy],                         6, exg),
  row("EXG.L",   "1100 xxx 101 001 yyy", [Ax, Ay],                         6, exg),
  row("EXG.L",   "1100 xxx 110 001 yyy", [Dx, Ay],                         6, exg),

  row("ADD",     "1101 xxx 0ss mmm yyy", [ea(ALL), Dx],                    intoRegister(4), add),
  row("ADD",     "1101 xxx 1ss mmm yyy", [Dx, ea(MEMORY_ALTERABLE)],       MODIFY, add),
  row("ADDA.W",  "1101 xxx 011 mmm yyy", [ea(ALL), Ax],                    intoRegister(8), adda),
  row("ADDA.L",  "1101 xxx 111 mmm yyy", [ea(ALL), Ax],                    intoRegister(8), adda),
  row("ADDX",    "1101 xxx 1ss 000 yyy", [Dy, Dx],                         bySize(4, 8), addx),
  row("ADDX",    "1101 xxx 1ss 001 yyy", [y("-(An)"), x("-(An)")],         bySize(18, 30), addx),

  ...shifts("ASR",  "00", "0", asr),
  ...shifts("ASL",  "00", "1", asl),
  ...shifts("LSR",  "01", "0", lsr),
  ...shifts("LSL",  "01", "1", lsl),
  ...shifts("ROXR", "10", "0", roxr),
  ...shifts("ROXL", "10", "1", roxl),
  ...shifts("ROR",  "11", "0", ror),
  ...shifts("ROL",  "11", "1", rol),

  row("LINEA",   "1010 nnnn nnnn nnnn",  [],                               0, refused(Exception.lineA)),
  row("LINEF",   "1111 nnnn nnnn nnnn",  [],                               0, refused(Exception.lineF)),
];
