/** What each type of argument looks like once it is decoded. */
export interface ArgumentValues {
  word: number;
  uword: number;
  long: number;
  pointer: number;
  /** A pointer to text that ends with a zero. */
  string: string;
  /** A string that names a file. Decoded, it is absolute and upper case, with the text as given beside it. */
  path: string;
  /** A pointer to a command line, which starts with its length. */
  tail: string;
  /** VDI: the next word of `ptsin`. */
  coordinate: number;
  /** VDI: the rest of `ptsin`. */
  points: readonly number[];
  /** VDI and AES: the rest of `intin`. */
  words: readonly number[];
  /** VDI: the rest of `intin`, a character in each word. */
  text: string;
}

export type ArgumentType = keyof ArgumentValues;

/** One system call. Its arguments stand in the order in which the caller lays them out. */
export interface CallSpec {
  readonly number: number;
  readonly args: Readonly<Record<string, ArgumentType>>;
}

/** The calls of one vector, by name. It feeds the built-in TOS, traces, hooks' types and the status page. */
export type CallTable = Readonly<Record<string, CallSpec>>;

export function call<const Args extends CallSpec["args"] = Record<never, never>>(
  number: number,
  args: Args = {} as Args,
): { readonly number: number; readonly args: Args } {
  return { number, args };
}

type PathNames<Spec extends CallSpec> = {
  [Name in keyof Spec["args"]]: Spec["args"][Name] extends "path" ? Name : never;
}[keyof Spec["args"]];

/** A call's arguments as hooks and events show them. */
export type DecodedArguments<Spec extends CallSpec> =
  & { readonly [Name in keyof Spec["args"]]: ArgumentValues[Spec["args"][Name]] }
  & { readonly [Name in PathNames<Spec> & string as `raw${Capitalize<Name>}`]: string };

/** A call's arguments as they lie in guest memory: text is still an address. */
export type RawArguments<Spec extends CallSpec> = {
  readonly [Name in keyof Spec["args"]]: Spec["args"][Name] extends "points" | "words" | "text" ? readonly number[]
    : number;
};
