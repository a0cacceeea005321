import { call, type CallSpec } from "./table.ts";

/** An AES call, with names for the words of `intout` that follow its result. */
export interface AesCallSpec extends CallSpec {
  readonly outputs?: readonly string[];
}

function giving<Spec extends CallSpec, const Outputs extends readonly string[]>(
  spec: Spec,
  outputs: Outputs,
): Spec & { readonly outputs: Outputs } {
  return { ...spec, outputs };
}

const BOX = { x: "word", y: "word", width: "word", height: "word" } as const;
const FROM = { fromX: "word", fromY: "word", fromWidth: "word", fromHeight: "word" } as const;
const CLICKS = { clicks: "word", buttonMask: "word", buttonState: "word" } as const;
const AREA_1 = { leave1: "word", x1: "word", y1: "word", width1: "word", height1: "word" } as const;
const AREA_2 = { leave2: "word", x2: "word", y2: "word", width2: "word", height2: "word" } as const;
const BOUNDS = { boundX: "word", boundY: "word", boundWidth: "word", boundHeight: "word" } as const;
const TIME = { timeLow: "uword", timeHigh: "uword" } as const;
const OBJECT = { tree: "pointer", object: "word" } as const;
const BOX_OUT = ["x", "y", "width", "height"] as const;
const MOUSE_OUT = ["x", "y", "buttons", "shift"] as const;

/** Trap #2 with 200 in d0, as of TOS 1.04. Words and longs come from `intin`, pointers and strings from `addrin`. */
export const AES = {
  appl_init: call(10),
  appl_read: call(11, { id: "word", length: "word", buffer: "pointer" }),
  appl_write: call(12, { id: "word", length: "word", buffer: "pointer" }),
  appl_find: call(13, { name: "string" }),
  appl_tplay: call(14, { records: "pointer", count: "word", scale: "word" }),
  appl_trecord: call(15, { records: "pointer", count: "word" }),
  appl_yield: call(17),
  appl_exit: call(19),

  evnt_keybd: call(20),
  evnt_button: giving(call(21, CLICKS), MOUSE_OUT),
  evnt_mouse: giving(call(22, { leave: "word", ...BOX }), MOUSE_OUT),
  evnt_mesag: call(23, { buffer: "pointer" }),
  evnt_timer: call(24, TIME),
  evnt_multi: giving(
    call(25, { events: "word", ...CLICKS, ...AREA_1, ...AREA_2, ...TIME, buffer: "pointer" }),
    [...MOUSE_OUT, "key", "clicks"],
  ),
  evnt_dclick: call(26, { speed: "word", set: "word" }),

  menu_bar: call(30, { tree: "pointer", show: "word" }),
  menu_icheck: call(31, { ...OBJECT, check: "word" }),
  menu_ienable: call(32, { ...OBJECT, enable: "word" }),
  menu_tnormal: call(33, { ...OBJECT, normal: "word" }),
  menu_text: call(34, { ...OBJECT, text: "string" }),
  menu_register: call(35, { id: "word", text: "string" }),

  objc_add: call(40, { tree: "pointer", parent: "word", child: "word" }),
  objc_delete: call(41, OBJECT),
  objc_draw: call(42, { ...OBJECT, depth: "word", ...BOX }),
  objc_find: call(43, { ...OBJECT, depth: "word", x: "word", y: "word" }),
  objc_offset: giving(call(44, OBJECT), ["x", "y"]),
  objc_order: call(45, { ...OBJECT, position: "word" }),
  objc_edit: giving(call(46, { ...OBJECT, key: "uword", index: "word", kind: "word" }), ["index"]),
  objc_change: call(47, { ...OBJECT, reserved: "word", ...BOX, state: "uword", redraw: "word" }),

  form_do: call(50, OBJECT),
  form_dial: call(51, { action: "word", ...FROM, ...BOX }),
  form_alert: call(52, { defaultButton: "word", text: "string" }),
  form_error: call(53, { error: "word" }),
  form_center: giving(call(54, { tree: "pointer" }), BOX_OUT),
  form_keybd: giving(call(55, { ...OBJECT, key: "uword", next: "word" }), ["next", "key"]),
  form_button: giving(call(56, { ...OBJECT, clicks: "word" }), ["next"]),

  graf_rubberbox: giving(call(70, BOX), ["width", "height"]),
  graf_dragbox: giving(call(71, { width: "word", height: "word", x: "word", y: "word", ...BOUNDS }), ["x", "y"]),
  graf_mbox: call(72, { width: "word", height: "word", fromX: "word", fromY: "word", x: "word", y: "word" }),
  graf_growbox: call(73, { ...FROM, ...BOX }),
  graf_shrinkbox: call(74, { ...FROM, ...BOX }),
  graf_watchbox: call(75, { reserved: "word", ...OBJECT, inside: "uword", outside: "uword" }),
  graf_slidebox: call(76, { tree: "pointer", parent: "word", object: "word", vertical: "word" }),
  graf_handle: giving(call(77), ["charWidth", "charHeight", "boxWidth", "boxHeight"]),
  graf_mouse: call(78, { shape: "word", form: "pointer" }),
  graf_mkstate: giving(call(79), MOUSE_OUT),

  scrp_read: call(80, { buffer: "pointer" }),
  scrp_write: call(81, { folder: "string" }),

  fsel_input: giving(call(90, { pathBuffer: "pointer", nameBuffer: "pointer" }), ["button"]),
  fsel_exinput: giving(call(91, { pathBuffer: "pointer", nameBuffer: "pointer", label: "string" }), ["button"]),

  wind_create: call(100, { kind: "uword", ...BOX }),
  wind_open: call(101, { handle: "word", ...BOX }),
  wind_close: call(102, { handle: "word" }),
  wind_delete: call(103, { handle: "word" }),
  wind_get: giving(call(104, { handle: "word", field: "word" }), BOX_OUT),
  /** A pointer is the first two of the values, high word first. */
  wind_set: call(105, { handle: "word", field: "word", ...BOX }),
  wind_find: call(106, { x: "word", y: "word" }),
  wind_update: call(107, { action: "word" }),
  wind_calc: giving(call(108, { toWork: "word", kind: "uword", ...BOX }), BOX_OUT),
  wind_new: call(109),

  rsrc_load: call(110, { name: "string" }),
  rsrc_free: call(111),
  /** The address is in `addrout`. */
  rsrc_gaddr: call(112, { type: "word", index: "word" }),
  rsrc_saddr: call(113, { type: "word", index: "word", address: "pointer" }),
  rsrc_obfix: call(114, OBJECT),

  shel_read: call(120, { commandBuffer: "pointer", tailBuffer: "pointer" }),
  shel_write: call(121, { run: "word", graphic: "word", overlay: "word", command: "string", tail: "tail" }),
  shel_get: call(122, { buffer: "pointer", length: "word" }),
  shel_put: call(123, { buffer: "pointer", length: "word" }),
  shel_find: call(124, { buffer: "pointer" }),
  shel_envrn: call(125, { result: "pointer", name: "string" }),
} as const;
