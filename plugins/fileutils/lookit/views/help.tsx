import { Button, Dialog, dialog, Row, Text } from "trapline/views";

const KEYS = [
  ["Up, Down", "a line", "S", "search"],
  ["Return, Space", "a page up, down", "Alt+F1..F10", "next of a string"],
  ["Home, Shift+Home", "start, end", "E", "edit bytes"],
  ["Left, Right", "a column; Shift: 10", "F1, Shift+F1", "mark, extend block"],
  ["Control+Left", "first column", "F2, F4", "delete, unmark it"],
  ["G", "go to", "F3", "save it"],
  ["M, 1..4", "bookmarks", "F5", "print"],
  ["+, -", "tab width", "F7", "text or binary"],
  ["O, F", "open, file list", "F8", "decimal or hex"],
  ["N, P", "next, previous file", "F9", "swap colours"],
  ["Esc, Control+Q", "menus, quit", "F10", "font"],
];
const WIDTHS = [18, 22, 14, 0];

export function showHelp(): Promise<void> {
  return dialog((done) => (
    <Dialog title="Keys of the View screen" onClose={() => done()}>
      {KEYS.map((row) => (
        <Text key={row[0]} spans={row.map((text, at) => ({ text: text.padEnd(WIDTHS[at]), bold: at % 2 === 0 }))} />
      ))}
      <Row align="right">
        <Button default onClick={() => done()}>OK</Button>
      </Row>
    </Dialog>
  ));
}
