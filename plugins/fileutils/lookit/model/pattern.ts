/** Patterns as Thompson automata: literal strings, and egrep's expressions with a literal backslash in brackets. */
import { Ascii } from "trapline/sdk/ascii.ts";
import { encodeAtari } from "trapline/sdk/charset.ts";
import { InputError } from "trapline/sdk/errors.ts";
import { FOREIGN, isLineEnd, isWordCharacter, otherCase } from "./characters.ts";

/** The code that follows the last character. */
export const END = FOREIGN + 1;

/** All that a pattern can ask about the character before a place. */
export const Before = { lineStart: 0, carriageReturn: 1, word: 2, other: 3 } as const;
export type Before = typeof Before[keyof typeof Before];

export type Node =
  | { readonly kind: "take"; readonly codes: ReadonlySet<number>; readonly next: Node }
  | { readonly kind: "test"; readonly holds: (before: Before, code: number) => boolean; readonly next: Node }
  | { readonly kind: "fork"; readonly ways: Node[] }
  | { readonly kind: "accept" };

/** Makes the nodes of a part of a pattern, given what follows it. */
type Part = (next: Node) => Node;

export interface Rules {
  readonly matchCase: boolean;
  readonly wholeWord: boolean;
}

const ALL_CODES = Array.from({ length: END }, (_, code) => code);
const IS_WORD = [...ALL_CODES.map(isWordCharacter), false];

export function beforeOf(code: number): Before {
  if (code === Ascii.carriageReturn) return Before.carriageReturn;
  return code === Ascii.lineFeed ? Before.lineStart : IS_WORD[code] ? Before.word : Before.other;
}

export function isLineStart(before: Before): boolean {
  return before === Before.lineStart || before === Before.carriageReturn;
}

const test = (holds: (before: Before, code: number) => boolean): Part => (next) => ({ kind: "test", holds, next });
const sequence = (parts: readonly Part[]): Part => (next) => parts.reduceRight((rest, part) => part(rest), next);

function oneOf(given: readonly number[], { matchCase }: Rules, isNegated = false): Part {
  const named = new Set(matchCase ? given : [...given, ...given.map(otherCase)]);
  const codes = isNegated ? new Set(ALL_CODES.filter((code) => !named.has(code) && !isLineEnd(code))) : named;
  return (next) => ({ kind: "take", codes, next });
}

function repeated(part: Part, operator: string): Part {
  return (next) => {
    const fork = { kind: "fork" as const, ways: [next] }, body = part(operator === "?" ? next : fork);
    fork.ways.push(body);
    return operator === "+" ? body : fork;
  };
}

function finish(part: Part, { wholeWord }: Rules): Node {
  const word = [test((before) => before !== Before.word), part, test((_, code) => !IS_WORD[code])];
  return (wholeWord ? sequence(word) : part)({ kind: "accept" });
}

export function compileLiteral(codes: Iterable<number>, rules: Rules): Node {
  return finish(sequence([...codes].map((code) => oneOf([code], rules))), rules);
}

/** Throws an `InputError` that names the fault. */
export function compileExpression(text: string, rules: Rules): Node {
  const codes = encodeAtari(text);
  let at = 0;
  const isAt = (signs: string, ahead = 0): boolean =>
    at + ahead < codes.length && signs.includes(String.fromCharCode(codes[at + ahead]));
  const take = (signs: string): string | undefined => isAt(signs) ? String.fromCharCode(codes[at++]) : undefined;
  function fail(fault: string): never {
    throw new InputError(`egrep: ${fault}`);
  }

  function set(): Part {
    const isNegated = take("^") !== undefined, members: number[] = [];
    do {
      const isRange = isAt("-", 1) && !isAt("]", 2), low = codes[at], high = codes[isRange ? at + 2 : at];
      if (high === undefined || high < low) fail("error in char class");
      members.push(...ALL_CODES.slice(low, high + 1));
      at += isRange ? 3 : 1;
    } while (!take("]"));
    return oneOf(members, rules, isNegated);
  }

  function atom(): Part {
    if (isAt("*+?")) fail("misplaced *, +, or ?");
    if (take(".")) return oneOf([], rules, true);
    if (take("[")) return set();
    if (take("(")) {
      const inner = alternatives();
      return take(")") ? inner : fail("unmatched (");
    }
    if (take("\\") && at === codes.length) fail("trailing \\");
    return oneOf([codes[at++]], rules);
  }

  function piece(): Part {
    if (take("^")) return test(isLineStart);
    if (take("$")) return test((_, code) => code === END || isLineEnd(code));
    let part = atom();
    for (let operator; (operator = take("*+?"));) part = repeated(part, operator);
    return part;
  }

  function alternatives(): Part {
    const choices: Part[] = [];
    do {
      const pieces: Part[] = [];
      while (at < codes.length && !isAt("|)")) pieces.push(piece());
      choices.push(sequence(pieces));
    } while (take("|"));
    return (next) => ({ kind: "fork", ways: choices.map((choice) => choice(next)) });
  }

  const whole = alternatives();
  return at < codes.length ? fail("unmatched )") : finish(whole, rules);
}
