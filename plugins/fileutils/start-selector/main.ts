import { decodeAtari, encodeAtari, type Host } from "trapline/plugin";
import { splitPath } from "trapline/sdk/paths.ts";

/** What programs are told to set aside, with the closing zero. */
const PATH_BYTES = 128;
const NAME_BYTES = 13;
const LONGEST_TITLE = 30;
/** Where the AES's parameter block points at `intout`, and where the button goes in that. */
const INTOUT = 12;
const BUTTON = 2;
const SUCCESS = 1;

export default function activate(host: Host): void {
  const { memory } = host;

  /** A program's buffer may hold anything, also no end. */
  function readText(address: number, most: number): string {
    const bytes = memory.read(address, most), end = bytes.indexOf(0);
    return end < 0 ? "" : decodeAtari(bytes.subarray(0, end));
  }

  function isReadable(address: number): boolean {
    return address > 0 && address + PATH_BYTES <= host.tos.info().ramSize;
  }

  host.hook("aes", ["fsel_input", "fsel_exinput"], async (call) => {
    const { pathBuffer, nameBuffer } = call.args;
    if (!isReadable(pathBuffer) || !isReadable(nameBuffer)) return;
    const intout = memory.read32(call.registers.d[1] + INTOUT), { alert, selectFiles } = await import("trapline/views");
    const title = call.name === "fsel_exinput" && call.args.label.slice(0, LONGEST_TITLE) || "Choose a file";
    const given = { path: readText(pathBuffer, PATH_BYTES), name: readText(nameBuffer, NAME_BYTES) };
    for (;;) {
      const chosen = await selectFiles({ ...given, title, choose: "optional" });
      if (call.signal.aborted) return;
      memory.write16(intout + BUTTON, chosen ? 1 : 0);
      if (!chosen) return SUCCESS;
      const [folder, name] = splitPath(chosen.paths[0]), path = folder + splitPath(chosen.path)[1];
      if (path.length < PATH_BYTES) {
        memory.write(pathBuffer, encodeAtari(`${path}\0`));
        memory.write(nameBuffer, encodeAtari(`${name}\0`));
        return SUCCESS;
      }
      await alert(`A program has room for a path of only ${PATH_BYTES - 1} characters.`, ["OK"], {
        title,
        icon: "stop",
      });
    }
  });
}
