/** GEM's objects: their structures as offsets, and the values of their fields. */

export const ROOT = 0;
export const NO_OBJECT = -1;
/** A depth that draws or searches a whole tree. */
export const MAX_DEPTH = 8;

/** OBJECT. */
export const ObjectField = {
  next: 0,
  head: 2,
  tail: 4,
  type: 6,
  flags: 8,
  state: 10,
  spec: 12,
  x: 16,
  y: 18,
  width: 20,
  height: 22,
  size: 24,
} as const;

/** The low byte of `ob_type`. The high byte is the program's. */
export const ObjectType = {
  box: 20,
  text: 21,
  boxText: 22,
  image: 23,
  userDefined: 24,
  invisibleBox: 25,
  button: 26,
  boxChar: 27,
  string: 28,
  field: 29,
  boxField: 30,
  icon: 31,
  title: 32,
} as const;

export const ObjectFlag = {
  selectable: 0x1,
  default: 0x2,
  exit: 0x4,
  editable: 0x8,
  radio: 0x10,
  last: 0x20,
  touchExit: 0x40,
  hidden: 0x80,
  indirect: 0x100,
} as const;

export const ObjectState = {
  normal: 0,
  selected: 0x1,
  crossed: 0x2,
  checked: 0x4,
  disabled: 0x8,
  outlined: 0x10,
  shadowed: 0x20,
} as const;

/** TEDINFO. */
export const TextInfo = {
  text: 0,
  template: 4,
  valid: 8,
  font: 12,
  justify: 16,
  colors: 18,
  thickness: 22,
  textLength: 24,
  templateLength: 26,
  size: 28,
} as const;
export const TextFont = { system: 3, small: 5 } as const;
export const Justify = { left: 0, right: 1, center: 2 } as const;

/** ICONBLK. `character` has the data's colour, the mask's colour and a letter. The two boxes are four words each. */
export const IconBlock = {
  mask: 0,
  data: 4,
  text: 8,
  character: 12,
  characterX: 14,
  characterY: 16,
  iconBox: 18,
  textBox: 26,
  size: 34,
} as const;

/** BITBLK. */
export const BitBlock = { data: 0, widthInBytes: 4, height: 6, x: 8, y: 10, color: 12, size: 14 } as const;
/** USERBLK, and the PARMBLK that its code is called with. */
export const UserBlock = { code: 0, parameter: 4, size: 8 } as const;
export const ParameterBlock = {
  tree: 0,
  object: 4,
  previousState: 6,
  state: 8,
  box: 10,
  clip: 18,
  parameter: 26,
  size: 30,
} as const;

export const Color = { white: 0, black: 1, red: 2, green: 3 } as const;
/** Those in between are ever darker greys. */
export const FillPattern = { hollow: 0, grey: 4, solid: 7 } as const;

/** The colour word of a box or a text. */
export interface Colors {
  readonly border: number;
  readonly text: number;
  /** Whether text hides what is behind it. */
  readonly opaque: boolean;
  readonly pattern: number;
  readonly fill: number;
}

export function packColors(colors: Partial<Colors>): number {
  const { border = Color.black, text = Color.black, opaque = false, pattern = 0, fill = Color.white } = colors;
  return border << 12 | text << 8 | Number(opaque) << 7 | pattern << 4 | fill;
}

export function unpackColors(word: number): Colors {
  const opaque = (word & 0x80) !== 0;
  return { border: word >> 12 & 15, text: word >> 8 & 15, opaque, pattern: word >> 4 & 7, fill: word & 15 };
}

/** What `objc_edit` does. */
export const EditKind = { start: 0, showCursor: 1, key: 2, hideCursor: 3 } as const;
/** What `form_dial` does. */
export const DialogAction = { start: 0, grow: 1, shrink: 2, finish: 3 } as const;
/** Set in what `form_do` gives when a touch-exit object was double-clicked. */
export const DOUBLE_CLICKED = 0x8000;
