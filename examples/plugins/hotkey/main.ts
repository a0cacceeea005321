import { type Host, Scancode } from "trapline/plugin";

export default function activate(host: Host): void {
  host.hook("ikbd", "key", ({ scancode, down }) => {
    if (scancode !== Scancode.F10) return;
    if (down) host.input.type(new Date().toLocaleDateString("sv"));
    return null;
  });
}
