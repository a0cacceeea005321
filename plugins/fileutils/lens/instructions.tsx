import { useState } from "preact/hooks";
import { Column, dialog, Screen, Text } from "trapline/views";

/** No line is longer than the 40 characters of low resolution. */
const PAGES = [
  [
    "LENS",
    `A paint program's brush is a copy of a
block, and stays as it is.

This brush is the block itself. It is
read from the screen again at every
move, so when you paint over the place
that it came from, it changes, and what
it paints next changes it further.

Wiggle it slowly near its own box.

With thanks to CodeHead's toy of 1989.`,
  ],
  [
    "FILE MODE",
    `Choose a picture in this resolution, or
any other file to see its raw bytes.

The pointer is a hand.

Left drag     Mark a box, then draw
Right click   Load another file
              (Cancel there quits)
Help          These instructions`,
  ],
  [
    "DRAW MODE",
    `Hold no button.

Move          Paint with the box
Left click    Start afresh, in File Mode
Right click   Save as a DEGAS picture`,
  ],
];

export function showInstructions(): Promise<void> {
  return dialog((done) => {
    const [page, setPage] = useState(0);
    const advance = (): void => page + 1 < PAGES.length ? setPage(page + 1) : done();
    const [heading, text] = PAGES[page];
    return (
      <Screen
        title="Lens"
        align="center"
        captureKeys
        onKey={({ repeat }) => repeat || advance()}
        onClick={advance}
      >
        <Column height={3} />
        <Text width={40} align="center" inverse>{heading}</Text>
        <Column height={1} />
        <Text width={40} height={15}>{text}</Text>
        <Text width={40} align="center">{`Page ${page + 1} of ${PAGES.length}. Press any key.`}</Text>
      </Screen>
    );
  });
}
