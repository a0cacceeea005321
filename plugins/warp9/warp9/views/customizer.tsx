import { Button, Dialog, dialog, Row, Text } from "trapline/views";
import { DATE, VERSION } from "../about.ts";
import type { Resident } from "../resident.ts";
import { editFills } from "./fill-editor.tsx";
import { editFont } from "./font-editor.tsx";

/** Its editors work on the resident's own font and fills, so their changes show at once, and stay. */
export async function showCustomizer(resident: Resident): Promise<void> {
  for (;;) {
    const editor = await dialog<typeof editFont | undefined>((done) => (
      <Dialog title="Warp 9 Customizer" gap={0.75} align="center">
        <Text>Resident: Warp 9 {VERSION}, {DATE}</Text>
        <Row>
          <Button
            onClick={() =>
              done(editFills)}
          >
            Edit Fills
          </Button>
          <Button
            onClick={() =>
              done(editFont)}
          >
            Edit Font
          </Button>
          <Button
            default
            cancel
            onClick={() =>
              done(undefined)}
          >
            Exit
          </Button>
        </Row>
      </Dialog>
    ));
    if (!editor) return;
    await editor(resident);
  }
}
