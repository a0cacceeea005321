import { useState } from "preact/hooks";
import { encodeAtari } from "trapline/plugin";
import { Bitmap, Button, Dialog, dialog, Group, type Image, RadioGroup, Row, Text } from "trapline/views";
import type { FontKind } from "./font.ts";
import type { Settings, Tricks } from "./tricks.ts";

const SAMPLE = encodeAtari("Quick zephyrs blow, vexing daft Jim. 0123");
const Tabs = { least: 1, most: 16 } as const;

function sampleIn(glyphs: Uint8Array, height: number): Image {
  const width = 8 * SAMPLE.length;
  const pixels = Uint8Array.from({ length: width * height }, (_, index) => {
    const x = index % width;
    return glyphs[SAMPLE[x >> 3] * height + Math.floor(index / width)] >> (~x & 7) & 1;
  });
  return { width, height, pixels };
}

/** Resolves at Exit. `load` asks for a font and loads it. */
export function showBox(tricks: Tricks, load: (kind: FontKind) => Promise<void>): Promise<void> {
  return dialog((done) => {
    const [{ font, screen, printer, tabSpacing, size }, setShown] = useState(tricks.settings);
    function change(changes: Partial<Settings>): void {
      tricks.change(changes);
      setShown(tricks.settings);
    }
    const loader = (kind: FontKind) => (): Promise<void> => load(kind).then(() => setShown(tricks.settings));
    const stepper = (step: number) => (): void =>
      change({ tabSpacing: Math.max(Tabs.least, Math.min(tricks.settings.tabSpacing + step, Tabs.most)) });
    const user = { value: "user", text: font?.name.replaceAll("&", "&&") ?? "USER", disabled: !font } as const;
    const screens = [{ value: "system", text: "SYSTEM" }, user] as const;
    const printers = [{ value: "epson", text: "Epson" }, { value: "system", text: "ST 8x8" }, user] as const;
    return (
      <Dialog title="Font Tricks" gap={0.5} onClose={() => done()}>
        <Row>
          <Button width={21} onClick={loader("FNT")}>Load &DEGAS</Button>
          <Button width={21} onClick={loader("FN8")}>Load &8-bit</Button>
        </Row>
        <Row>
          <Group label="Screen Font" width={21} height={5.5}>
            <RadioGroup
              label="Screen"
              vertical
              options={screens}
              value={screen}
              onChange={(screen) => change({ screen })}
            />
          </Group>
          <Group label="Printer Font" width={21} height={5.5}>
            <RadioGroup
              label="Printer"
              vertical
              options={printers}
              value={printer}
              onChange={(printer) => change({ printer })}
            />
          </Group>
        </Row>
        <Bitmap label="Sample" image={sampleIn(tricks.screenGlyphs(), tricks.height)} zoom={[1, 16 / tricks.height]} />
        <Row>
          <Group label="Tab Spacing" width={21} height={3} align="center">
            <Row>
              <Button label="Fewer" shortcut="-" width={4} onClick={stepper(-1)}>⇦</Button>
              <Text width={2} align="right">{tabSpacing}</Text>
              <Button label="More" shortcut="+" width={4} onClick={stepper(1)}>⇨</Button>
            </Row>
          </Group>
          <Group label="Print Size" width={21} height={3} align="center">
            <RadioGroup
              label="Size"
              boxed
              options={["Small", "Large"]}
              value={size}
              onChange={(size) => change({ size })}
            />
          </Group>
        </Row>
        <Row align="right">
          <Button default onClick={() => done()}>Exit</Button>
        </Row>
      </Dialog>
    );
  });
}
