// Apart from printout.ts, so that choosing a format loads no encoder.

export type PrintoutFormat = "txt" | "png" | "pdf" | "raw";

/** The format that a file's extension asks for. */
export function printoutFormat(path: string): PrintoutFormat {
  return (["txt", "png", "pdf"] as const).find((format) => path.toLowerCase().endsWith(`.${format}`)) ?? "raw";
}
