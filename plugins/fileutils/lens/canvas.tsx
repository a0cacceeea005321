import { useReducer, useState } from "preact/hooks";
import { imageOf } from "trapline/sdk/pictures/image.ts";
import type { Picture } from "trapline/sdk/pictures/picture.ts";
import { type Rectangle, rectangleOf } from "trapline/sdk/raster/bitmap.ts";
import { Bitmap, dialog, type PointerEvent, Screen } from "trapline/views";
import { outlined, stamped } from "./brush.ts";
import { showInstructions } from "./instructions.tsx";

/** File Mode has no brush. Several events may come between two renderings, so they all change this one object. */
interface State {
  picture: Picture;
  /** Where the drag began, and the box so far. */
  marking?: { readonly corner: readonly number[]; readonly box: Rectangle };
  brush?: Rectangle;
}

/** Resolves when the user asks for another file. */
export function paintOn(loaded: Picture, save: (picture: Picture) => Promise<void>): Promise<void> {
  const pixelOf = ({ column, row }: PointerEvent): number[] => [
    Math.max(0, Math.min(column, loaded.width - 1)),
    Math.max(0, Math.min(row, loaded.height - 1)),
  ];
  return dialog((done) => {
    const [state] = useState<State>({ picture: loaded });
    const [, redraw] = useReducer((count: number, _: void) => count + 1, 0);
    const change = (changes: Partial<State>): void => redraw(void Object.assign(state, changes));

    function mark(event: PointerEvent, corner = state.marking?.corner): void {
      if (corner) change({ marking: { corner, box: rectangleOf([...corner, ...pixelOf(event)]) } });
    }

    function press(event: PointerEvent): void {
      if (event.button !== "left") return;
      if (state.brush) change({ picture: loaded, brush: undefined });
      else mark(event, pixelOf(event));
    }

    function release(): void {
      const box = state.marking?.box;
      if (box) change({ marking: undefined, brush: box.left < box.right || box.top < box.bottom ? box : undefined });
    }

    function move({ column, row }: PointerEvent): void {
      if (state.brush) change({ picture: stamped(state.picture, state.brush, column, row) });
    }

    const { picture, marking, brush } = state;
    return (
      <Screen
        title="Lens"
        pointer={brush ? "cross" : "hand"}
        captureKeys
        onKey={({ key, repeat }) => repeat || (key === "Help" ? showInstructions() : key === "Undo" && done())}
      >
        <Bitmap
          label={brush ? "Draw Mode" : "File Mode"}
          image={imageOf(marking ? outlined(picture, marking.box) : picture)}
          zoom="full"
          onPress={press}
          onDrag={(event) => mark(event)}
          onRelease={release}
          onMove={brush && move}
          onRightClick={() => state.brush ? save(state.picture) : done()}
        />
      </Screen>
    );
  });
}
