/** The assembler's expressions and operands. `lookUp` gives a symbol's value. */

const TOKEN = /\$[0-9a-f]+|%[01]+|0x[0-9a-f]+|\d+|'[^']*'|"[^"]*"|[.\w]+|<<|>>|\S/gi;
const LEVELS = [
  { "|": (a, b) => a | b },
  { "&": (a, b) => a & b },
  { "<<": (a, b) => a << b, ">>": (a, b) => a >> b },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => Math.trunc(a / b) },
];

export function evaluate(text, lookUp) {
  const tokens = text.match(TOKEN) ?? [];
  function atom() {
    const token = tokens.shift() ?? "";
    if (token === "-") return -atom();
    if (token === "~") return ~atom();
    if (token === "(") {
      const value = level(0);
      if (tokens.shift() === ")") return value;
    }
    if (/^['"]/.test(token)) return [...token.slice(1, -1)].reduce((sum, each) => sum * 256 + each.charCodeAt(0), 0);
    if (/^[$%]?[\da-fx]+$/i.test(token) && /^[$%\d]/.test(token)) {
      return Number(token.replace("$", "0x").replace("%", "0b"));
    }
    if (/^[.\w*]/.test(token)) return lookUp(token);
    throw new Error(`bad expression "${text}"`);
  }
  function level(depth) {
    if (depth === LEVELS.length) return atom();
    let value = level(depth + 1);
    while (Object.hasOwn(LEVELS[depth], tokens[0])) value = LEVELS[depth][tokens.shift()](value, level(depth + 1));
    return value;
  }
  const value = level(0);
  if (tokens.length > 0 || Number.isNaN(value)) throw new Error(`bad expression "${text}"`);
  return value;
}

/** Splits at the commas outside quotes and brackets. */
export function splitOperands(text) {
  return (text.match(/(?:"[^"]*"|'[^']*'|\([^()]*\)|[^,])+/g) ?? []).map((operand) => operand.trim());
}

const REGISTER = "(?:[ad][0-7]|sp)";
const LIST = new RegExp(`^${REGISTER}(?:[-/]${REGISTER})*$`, "i");
const INDEXED = new RegExp(`^(.*?)\\((?:(.+),)??\\s*(a[0-7]|sp|pc)(?:,\\s*(${REGISTER})(\\.[wl])?)?\\)$`, "i");

/** 0 to 7 for D0 to D7, and 8 to 15 for A0 to A7. */
function registerNumber(name) {
  return /sp/i.test(name) ? 15 : (/a/i.test(name[0]) ? 8 : 0) + Number(name[1]);
}

function registerMask(text) {
  return text.split("/").reduce((mask, range) => {
    const [first, last = first] = range.split("-").map(registerNumber);
    return mask | (2 << last) - (1 << first);
  }, 0);
}

/** Gives the modes that the text can stand for, best first, with its register, value, index word or register mask. */
export function parseOperand(text, lookUp) {
  if (/^(sr|ccr|usp)$/i.test(text)) return { modes: [text.toUpperCase()] };
  if (text.startsWith("#")) {
    return { modes: ["#", "#1-8", "#byte", "#vector", "#bit", "list"], value: evaluate(text.slice(1), lookUp) };
  }
  if (LIST.test(text)) {
    const number = registerNumber(text.slice(0, 2)), single = number < 8 ? "Dn" : "An";
    return { modes: text.length === 2 ? [single, "list"] : ["list"], register: number & 7, mask: registerMask(text) };
  }
  const [, before, base, after] = text.match(/^(-?)\((a[0-7]|sp)\)(\+?)$/i) ?? [];
  if (base) {
    return {
      modes: before ? ["-(An)"] : after ? ["(An)+"] : ["(An)", "d(An)"],
      register: registerNumber(base) & 7,
      value: 0,
    };
  }
  const indexed = text.match(INDEXED);
  if (indexed) {
    const [, outer, inner, name, index, width] = indexed, relative = /pc/i.test(name);
    return {
      modes: [`d(${relative ? "PC" : "An"}${index ? ",Xi" : ""})`],
      register: relative ? undefined : registerNumber(name) & 7,
      value: evaluate(outer || inner || "0", lookUp),
      index: index && registerNumber(index) << 12 | (/l/i.test(width ?? "") ? 0x800 : 0),
    };
  }
  const [, address, width] = text.match(/^(.+?)(\.[wl])?$/i);
  return {
    modes: /w/i.test(width ?? "") ? ["abs.w"] : ["abs.l", "label.w", "label.s"],
    value: evaluate(address, lookUp),
  };
}
