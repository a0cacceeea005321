/**
 * A Motorola-syntax assembler for tests, driven by the CPU's own table. It knows `label:` (`.name` is local to the label
 * before), `NAME equ` or `=`, `dc`, `ds`, `dcb`, `even`, `;` comments and expressions, with `*` for the current address.
 * It never optimises: an address is long unless written `$400.w`, and a branch is a word unless written `.s`.
 */
import { decode, extensionOrder } from "../../kernel/cpu/decoder.ts";
import { ALL, MODE_WITHOUT_REGISTER } from "../../kernel/cpu/modes.ts";
import { CONDITIONS } from "../../kernel/cpu/semantics/flags.ts";
import { INSTRUCTIONS } from "../../kernel/cpu/table.ts";
import { evaluate, parseOperand, splitOperands } from "./assembler-syntax.ts";

const SIZES = { b: 1, s: 1, w: 2, l: 4 };
const SYNONYMS = { dbra: "dbf", bhs: "bcc", blo: "bcs", dbhs: "dbcc", dblo: "dbcs", shs: "scc", slo: "scs" };
const RANGES = { "#1-8": [1, 8], "#byte": [-128, 255], "#vector": [0, 15], "label.s": [-128, 127] };

/** Each mnemonic's rows, with the bits that the name alone settles. */
const ROWS = Map.groupBy(
  INSTRUCTIONS.flatMap((row) => {
    const [name, suffix] = row.name.split("."), bits = parseInt(row.pattern.replace(/[a-z]/gi, "0"), 2);
    return (name.endsWith("cc") ? CONDITIONS : [""]).map((condition, number) => (
      { row, suffix, mnemonic: name.replace("cc", condition).toLowerCase(), bits: bits | number << 8 }
    ));
  }),
  ({ mnemonic }) => mnemonic,
);

function bigEndian(value, size) {
  return Array.from({ length: size }, (_, index) => value >> (size - 1 - index) * 8 & 0xff);
}

function mirrored(mask) {
  return parseInt([...mask.toString(2).padStart(16, "0")].reverse().join(""), 2);
}

class Assembly {
  bytes = [];
  #scope = "";
  #lookUp = (name) => {
    const value = name === "*" ? this.#lineStart : this.symbols.get(this.#qualified(name));
    if (value === undefined && this.final) throw new Error(`"${name}" is not defined`);
    return value ?? 0;
  };
  #lineStart = 0;
  #defined = new Set();

  constructor(source, origin, symbols, final) {
    Object.assign(this, { origin, symbols, final });
    for (const line of source.split("\n")) {
      try {
        this.#line(line.match(/^(?:"[^"]*"|'[^']*'|[^;])*/)[0].trim());
      } catch (error) {
        throw new Error(`${error.message}, in: ${line.trim()}`);
      }
    }
  }

  get #here() {
    return this.origin + this.bytes.length;
  }

  #qualified(name) {
    return name.startsWith(".") ? this.#scope + name : name;
  }

  #define(name, value) {
    if (this.#defined.has(this.#qualified(name))) throw new Error(`"${name}" is defined twice`);
    this.#defined.add(this.#qualified(name));
    this.symbols.set(this.#qualified(name), value);
  }

  #line(text) {
    this.#lineStart = this.#here;
    const [, constant, expression] = text.match(/^([.\w]+):?(?:\s+equ\s|\s*=)(.+)$/i) ?? [];
    if (constant) return this.#define(constant, evaluate(expression, this.#lookUp));
    const [, label, rest] = text.match(/^([.\w]+):(.*)$/) ?? [];
    if (label) {
      this.#define(label, this.#here);
      if (!label.startsWith(".")) this.#scope = label;
      return this.#line(rest.trim());
    }
    if (text === "" || text.startsWith("*")) return;
    const [word] = text.split(/\s/), [name, suffix] = word.toLowerCase().split(".");
    const operands = splitOperands(text.slice(word.length).trim()), size = SIZES[suffix];
    if (suffix && !size) throw new Error("no such size");
    if (name === "even") this.bytes.push(...Array(this.#here & 1).fill(0));
    else if (name === "dc") operands.forEach((operand) => this.#constant(operand, size ?? 2));
    else if (name === "ds" || name === "dcb") {
      for (let left = evaluate(operands[0], this.#lookUp); left > 0; left--) {
        this.#constant(operands[1] ?? "0", size ?? 2);
      }
    } else this.#instruction(SYNONYMS[name] ?? name, size, operands.map((each) => parseOperand(each, this.#lookUp)));
  }

  #constant(text, size) {
    if (size === 1 && /^("[^"]*"|'[^']*')$/.test(text)) {
      for (const character of text.slice(1, -1)) this.bytes.push(character.charCodeAt(0) & 0xff);
    } else this.#emit(evaluate(text, this.#lookUp), size);
  }

  #check(value, [least, most]) {
    if (this.final && (value < least || value > most)) throw new Error(`${value} is out of range`);
    return value;
  }

  #emit(value, size) {
    this.bytes.push(...bigEndian(this.#check(value, [-(2 ** (size * 8 - 1)), 2 ** (size * 8) - 1]), size));
  }

  #instruction(name, size, operands) {
    if (this.#here & 1) throw new Error("an instruction at an odd address (use even)");
    const rows = [name, `${name}a`, `${name}i`, ...(name === "cmp" ? ["cmpm"] : [])].flatMap((each) =>
      ROWS.get(each) ?? []
    );
    // The size given, or else a word; failing that, for an instruction that has only one size, that one.
    const anySize = size === undefined || /^b(tst|set|clr|chg)$/.test(name);
    for (const wanted of [size ?? 2, ...(anySize ? [1, 4] : [])]) {
      for (const candidate of rows) if (this.#encode(candidate, wanted, operands)) return;
    }
    throw new Error("no such instruction");
  }

  #encode({ row, suffix, bits }, size, operands) {
    const modes = row.operands.map((field, n) => operands[n]?.modes.find((mode) => field.modes.includes(mode)));
    if (operands.length !== modes.length || modes.includes(undefined)) return false;
    if (row.pattern.includes("ss")) bits |= Math.log2(size) << 6;
    else if (suffix && SIZES[suffix.toLowerCase()] !== size) return false;
    row.operands.forEach((field, n) => bits |= this.#opcodeBits(field, modes[n], operands[n]));
    const form = decode(bits);
    if (form.instruction !== row && !modes.includes("label.s")) return false;
    this.#emit(bits, 2);
    if (modes[0] === "label.s" && this.final && form.instruction !== row) {
      throw new Error("a short branch to the next word");
    }
    if (form.instruction !== row) return true;
    for (const n of extensionOrder(form)) this.#extension(modes[n], operands[n], form);
    return true;
  }

  #opcodeBits({ shift, modeShift }, mode, { register = 0, value }) {
    if (mode === "label.s") value -= this.#here + 2;
    if (mode in RANGES) return (this.#check(value, RANGES[mode]) & (mode === "#1-8" ? 7 : 0xff)) << shift;
    if (modeShift === undefined) return mode === "list" ? 0 : register << shift;
    const number = ALL.indexOf(mode), field = Math.min(number, MODE_WITHOUT_REGISTER);
    return field << modeShift | (field === MODE_WITHOUT_REGISTER ? number - field : register) << shift;
  }

  #extension(mode, { value, index, mask }, { size, modes }) {
    if (/PC|label/.test(mode)) value -= this.#here;
    if (mode === "list") this.#emit(mask === undefined ? value : modes[1] === "-(An)" ? mirrored(mask) : mask, 2);
    else if (mode.endsWith("Xi)")) this.#emit(index | this.#check(value, [-128, 127]) & 0xff, 2);
    else if (mode === "abs.l" || (mode === "#" && size === 4)) this.#emit(value, 4);
    else if (mode === "#" && size === 1) this.#emit(this.#check(value, [-128, 255]) & 0xff, 2);
    else if (mode === "#" || mode === "#bit") this.#emit(value, 2);
    else if (mode === "abs.w") this.#emit(value >= 0xff8000 ? value & 0xffff : value, 2);
    else if (/^d\(|label.w/.test(mode)) this.#emit(this.#check(value, [-0x8000, 0x7fff]), 2);
  }
}

/** The code, and the value of each label. */
export function assembleWithSymbols(source, origin) {
  const symbols = new Map();
  // The second pass settles constants that are made of later labels.
  const { bytes } = [false, false, true].map((final) => new Assembly(source, origin, symbols, final)).at(-1);
  return { bytes: Uint8Array.from(bytes), symbols: Object.fromEntries(symbols) };
}

export function assemble(source, origin = 0) {
  return assembleWithSymbols(source, origin).bytes;
}

const PROGRAM_MAGIC = 0x601a;
const PROGRAM_HEADER_SIZE = 28;
const RELOCATION_SKIP = 254;

/** A relocatable TOS executable that is all text segment. Assembling at two addresses shows which longs to relocate. */
export function assembleProgram(source) {
  const [text, moved] = [0, 0x1000000].map((origin) => assemble(`${source}\neven`, origin));
  const offsets = [...text.keys()].filter((offset) => text[offset] !== moved[offset]);
  const steps = offsets.slice(1).flatMap((offset, n) => {
    const distance = offset - offsets[n], skips = Math.floor((distance - 1) / RELOCATION_SKIP);
    return [...Array(skips).fill(1), distance - skips * RELOCATION_SKIP];
  });
  const header = new Uint8Array(PROGRAM_HEADER_SIZE);
  header.set([...bigEndian(PROGRAM_MAGIC, 2), ...bigEndian(text.length, 4)]);
  return Uint8Array.from([
    ...header,
    ...text,
    ...bigEndian(offsets[0] ?? 0, 4),
    ...steps,
    ...(offsets.length ? [0] : []),
  ]);
}
