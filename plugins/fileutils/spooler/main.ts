import { type Host, Scancode, SystemVariable } from "trapline/plugin";
import { Device } from "trapline/sdk/calls/bios.ts";
import { storedSize } from "./size.ts";
import { Spool } from "./spool.ts";

const Answer = { yes: -1, no: 0 } as const;
const PRINTER = { device: Device.printer };
/** On the stack of `prv_lst`, behind the return address and the device. */
const CHARACTER_OFFSET = 7;

function install(host: Host): void {
  const spool = new Spool(storedSize(host) * 1024, host.printer.offer);
  const status = (): number => spool.isFull ? Answer.no : Answer.yes;

  async function print(byte: number): Promise<number> {
    while (!spool.add(byte)) await spool.room;
    return Answer.yes;
  }

  host.hook("bios", "Bconout", ({ args }) => print(args.character), PRINTER);
  host.hook("bios", "Bcostat", status, PRINTER);
  // Screen dumps do not go through the BIOS.
  host.vector({ pointer: SystemVariable.prv_lsto }, status);
  host.vector({ pointer: SystemVariable.prv_lst }, ({ stack }) => print(stack.getUint8(CHARACTER_OFFSET)));

  let rightShift = false;
  host.hook("ikbd", "key", ({ scancode, down }) => {
    if (scancode === Scancode.RightShift) rightShift = down;
    if (scancode !== Scancode.Enter || !down || !rightShift || spool.waiting === 0) return;
    spool.endJob();
    return null;
  });
  host.onStop(() => void (spool.waiting > 0 && host.log(`${spool.waiting} bytes were not printed`)));
}

export default function activate(host: Host): void {
  let installed = false;
  host.onLaunch(async ({ kind }) => {
    // The resident has no use for the views, which are most of what there is to load.
    if (kind === "program") return await (await import("./configure.tsx")).configure(host);
    if (!installed) install(host);
    installed = true;
  });
}
