import { call } from "./table.ts";

/** Trap #2 with 200 in d0. Words and longs come from `intin`, pointers and strings from `addrin`. */
export const AES = {
  appl_init: call(10),
  appl_exit: call(19),
  form_alert: call(52, { defaultButton: "word", text: "string" }),
} as const;
