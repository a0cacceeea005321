import type { Link } from "../link.ts";
import { packBytes } from "../values.ts";

/** Needs `printer`. Text is put into the ST's character set, and its line ends are left as they are. */
export interface Printer {
  /** Prints through the BIOS, as a program does, so other residents see it. A `TosError` if the printer is off line. */
  print(content: Uint8Array | string): Promise<void>;
  /** Hands bytes straight to the port, for as long as it is not busy, and says how many it took. For spoolers. */
  offer(content: Uint8Array | string): number;
}

export function printer(link: Link): Printer {
  return {
    print: (content) => link.request("printer.print", { bytes: packBytes(content) }),
    offer: (content) => link.ask("printer.offer", { bytes: packBytes(content) }),
  };
}
