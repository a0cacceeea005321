import { Button, Dialog, dialog, Row, Text } from "trapline/views";
import { type Entry, MARK_COUNT } from "../model/file-list.ts";
import { ROW_BYTES } from "../model/hex.ts";

const LETTERS = "ABCD";

export function askBookmark({ marks, mode }: Entry): Promise<{ mark: number; stores: boolean } | undefined> {
  const placeOf = (row?: number): string =>
    row === undefined ? "not set" : mode === "text" ? `line ${row + 1}` : `offset ${row * ROW_BYTES}`;
  return dialog((done) => (
    <Dialog title="BookMarks">
      {Array.from({ length: MARK_COUNT }, (_, mark) => (
        <Row key={mark}>
          <Button disabled={marks[mark] === undefined} onClick={() => done({ mark, stores: false })}>
            {`Go to &${mark + 1}`}
          </Button>
          <Text width={18} dim={marks[mark] === undefined}>{placeOf(marks[mark])}</Text>
          <Button onClick={() => done({ mark, stores: true })}>{`Set here (&${LETTERS[mark]})`}</Button>
        </Row>
      ))}
      <Row align="right">
        <Button cancel onClick={() => done(undefined)}>Cancel</Button>
      </Row>
    </Dialog>
  ));
}
