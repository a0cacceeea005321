import { call } from "./table.ts";

/** The number of an escape (opcode 5) or a drawing primitive (opcode 11), which `contrl[5]` tells apart. */
export function subcall(opcode: number, sub: number): number {
  return opcode | sub << 8;
}

const escape = (sub: number): number => subcall(5, sub);
const primitive = (sub: number): number => subcall(11, sub);

const POINT = { x: "coordinate", y: "coordinate" } as const;
const POINTS = { points: "points" } as const;
const ANGLES = { start: "word", end: "word" } as const;
const ELLIPSE = { ...POINT, xRadius: "coordinate", yRadius: "coordinate" } as const;
const FORMS = { source: "pointer", destination: "pointer" } as const;

/**
 * Trap #2 with 115 in d0. Words come from `intin`, coordinates from `ptsin`, pointers from `contrl[7]` on. `points` is
 * x, y, x, y and so on; a rectangle is two opposite corners. Angles are in tenths of a degree.
 */
export const VDI = {
  v_opnwk: call(1, { workIn: "words" }),
  v_clswk: call(2),
  v_clrwk: call(3),
  v_updwk: call(4),
  v_opnvwk: call(100, { workIn: "words" }),
  v_clsvwk: call(101),
  vst_load_fonts: call(119, { select: "word" }),
  vst_unload_fonts: call(120, { select: "word" }),
  vs_clip: call(129, { on: "word", ...POINTS }),

  v_pline: call(6, POINTS),
  v_pmarker: call(7, POINTS),
  v_gtext: call(8, { ...POINT, text: "text" }),
  v_fillarea: call(9, POINTS),
  v_cellarray: call(10, { ...POINTS, colors: "words" }),
  v_contourfill: call(103, { ...POINT, color: "word" }),
  vr_recfl: call(114, POINTS),
  v_bar: call(primitive(1), POINTS),
  /** The centre, two unused points, and the radius as the next x. */
  v_arc: call(primitive(2), { ...POINTS, ...ANGLES }),
  v_pieslice: call(primitive(3), { ...POINTS, ...ANGLES }),
  /** The centre, one unused point, and the radius as the next x. */
  v_circle: call(primitive(4), POINTS),
  v_ellipse: call(primitive(5), ELLIPSE),
  v_ellarc: call(primitive(6), { ...ELLIPSE, ...ANGLES }),
  v_ellpie: call(primitive(7), { ...ELLIPSE, ...ANGLES }),
  v_rbox: call(primitive(8), POINTS),
  v_rfbox: call(primitive(9), POINTS),
  v_justified: call(primitive(10), {
    ...POINT,
    length: "coordinate",
    spaceWords: "word",
    spaceCharacters: "word",
    text: "text",
  }),

  vswr_mode: call(32, { mode: "word" }),
  vs_color: call(14, { color: "word", red: "word", green: "word", blue: "word" }),
  vsl_type: call(15, { type: "word" }),
  vsl_udsty: call(113, { pattern: "uword" }),
  vsl_width: call(16, { width: "coordinate" }),
  vsl_color: call(17, { color: "word" }),
  vsl_ends: call(108, { start: "word", end: "word" }),
  vsm_type: call(18, { type: "word" }),
  vsm_height: call(19, { width: "coordinate", height: "coordinate" }),
  vsm_color: call(20, { color: "word" }),
  vst_height: call(12, { width: "coordinate", height: "coordinate" }),
  vst_point: call(107, { size: "word" }),
  vst_rotation: call(13, { angle: "word" }),
  vst_font: call(21, { font: "word" }),
  vst_color: call(22, { color: "word" }),
  vst_effects: call(106, { effects: "word" }),
  vst_alignment: call(39, { horizontal: "word", vertical: "word" }),
  vsf_interior: call(23, { interior: "word" }),
  vsf_style: call(24, { style: "word" }),
  vsf_color: call(25, { color: "word" }),
  vsf_perimeter: call(104, { on: "word" }),
  vsf_udpat: call(112, { pattern: "words" }),

  /** `points` is the source's rectangle, then the destination's. */
  vro_cpyfm: call(109, { mode: "word", ...POINTS, ...FORMS }),
  vrt_cpyfm: call(121, { mode: "word", ink: "word", paper: "word", ...POINTS, ...FORMS }),
  vr_trnfm: call(110, FORMS),
  v_get_pixel: call(105, POINT),

  /** Each of these four is the `vrq_` call or the `vsm_` call, as `vsin_mode` has chosen. */
  v_locator: call(28, POINT),
  v_valuator: call(29, { value: "word" }),
  v_choice: call(30, { choice: "word" }),
  v_string: call(31, { length: "word", echo: "word", ...POINT }),
  vsin_mode: call(33, { device: "word", mode: "word" }),
  /** The hot spot, 1, the colours of mask and data, 16 words of mask and 16 of data. */
  vsc_form: call(111, { form: "words" }),
  v_show_c: call(122, { counted: "word" }),
  v_hide_c: call(123),
  vq_mouse: call(124),
  vq_key_s: call(128),
  vex_timv: call(118, { handler: "pointer" }),
  vex_butv: call(125, { handler: "pointer" }),
  vex_motv: call(126, { handler: "pointer" }),
  vex_curv: call(127, { handler: "pointer" }),

  vq_extnd: call(102, { extended: "word" }),
  vq_color: call(26, { color: "word", actual: "word" }),
  vq_cellarray: call(27, POINTS),
  vql_attributes: call(35),
  vqm_attributes: call(36),
  vqf_attributes: call(37),
  vqt_attributes: call(38),
  vqin_mode: call(115, { device: "word" }),
  vqt_extent: call(116, { text: "text" }),
  vqt_width: call(117, { character: "word" }),
  vqt_name: call(130, { index: "word" }),
  vqt_fontinfo: call(131),

  vq_chcells: call(escape(1)),
  v_exit_cur: call(escape(2)),
  v_enter_cur: call(escape(3)),
  v_curup: call(escape(4)),
  v_curdown: call(escape(5)),
  v_curright: call(escape(6)),
  v_curleft: call(escape(7)),
  v_curhome: call(escape(8)),
  v_eeos: call(escape(9)),
  v_eeol: call(escape(10)),
  vs_curaddress: call(escape(11), { row: "word", column: "word" }),
  v_curtext: call(escape(12), { text: "text" }),
  v_rvon: call(escape(13)),
  v_rvoff: call(escape(14)),
  vq_curaddress: call(escape(15)),
  vq_tabstatus: call(escape(16)),
  v_hardcopy: call(escape(17)),
  v_dspcur: call(escape(18), POINT),
  v_rmcur: call(escape(19)),
  v_offset: call(escape(101), { lines: "word" }),
  /** The address of a font's header, as two words. */
  v_fontinit: call(escape(102), { font: "long" }),
} as const;
