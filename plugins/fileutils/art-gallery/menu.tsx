import { useState } from "preact/hooks";
import { ART_DIRECTOR } from "trapline/sdk/pictures/art-director.ts";
import { NEOCHROME } from "trapline/sdk/pictures/neochrome.ts";
import { SPECTRUM } from "trapline/sdk/pictures/spectrum.ts";
import { Button, Column, Dialog, dialog, Group, RadioGroup, Row, Text } from "trapline/views";
import { type Kind, KINDS } from "./kinds.ts";

export interface Choice {
  readonly action: Kind | "export" | "exit";
  readonly slideshow: boolean;
}

interface MenuState {
  readonly slideshow: boolean;
  /** That of the paint program's work screen, if there is one to import into. */
  readonly importResolution?: number;
  readonly canExport: boolean;
}

const SWITCH = [{ value: true, text: "ON" }, { value: false, text: "OFF" }];

export function askMenu({ slideshow: atFirst, importResolution, canExport }: MenuState): Promise<Choice> {
  const importing = importResolution !== undefined;
  // Spectrum 512 does not fit one palette, and the other two are of low resolution.
  const isOut = ({ format }: Kind): boolean =>
    importing && (format === SPECTRUM || importResolution > 0 && (format === NEOCHROME || format === ART_DIRECTOR));
  return dialog((done) => {
    const [slideshow, setSlideshow] = useState(atFirst && !importing);
    const choose = (action: Choice["action"]) => (): void => done({ action, slideshow });
    return (
      <Dialog title="Art Gallery" gap={0.5} onClose={choose("exit")}>
        <Row gap={3}>
          <Column>
            {KINDS.map((kind) => (
              <Button key={kind.mask} width={16} disabled={isOut(kind)} onClick={choose(kind)}>{kind.text}</Button>
            ))}
          </Column>
          <Column gap={0.375}>
            <Group label="MODE" width={18} align="center">
              <Text bold>{importing ? "IMPORT" : "Display"}</Text>
            </Group>
            <Group label="SLIDESHOW" width={18} align="center">
              <RadioGroup
                label="Slideshow"
                boxed
                options={SWITCH}
                value={slideshow}
                onChange={setSlideshow}
                disabled={importing}
              />
            </Group>
            <Button width={18} disabled={!canExport} onClick={choose("export")}>Save as &PNG...</Button>
            <Button width={18} default onClick={choose("exit")}>EXIT</Button>
          </Column>
        </Row>
        <Text small>{slideshow ? "F1-F10 speed, Space hold, Esc end" : "Any key or click ends a picture"}</Text>
      </Dialog>
    );
  });
}
