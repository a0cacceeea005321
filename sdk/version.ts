/** Trapline's own version. */
export const VERSION = "0.1.0";
