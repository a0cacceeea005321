import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Shift } from "trapline/plugin";
import { Column, Grid, isKey, type KeyEvent, Screen, Text } from "trapline/views";
import { type Choice, LETTER, SIZE_KEYS, SIZES } from "./choice.ts";

const ROWS = 8;
const COUNTDOWN_SECONDS = 5;
const STEPS: Readonly<Record<string, number>> = { Up: -1, Down: 1, Left: -ROWS, Right: ROWS };
const HELP = `1 to 9, A to W      Install a ramdisk of that size
Arrows and Return   The same; so does a left click
Control-C to P      Set the drive letter
Esc, Undo           Leave with no ramdisk; so does a right click
F1                  Keep this session's choice as the default
Space               Stop the countdown

Press a key to go back.`;

interface MenuProps {
  readonly defaults: Choice;
  /** The letters that are in use. */
  readonly taken: string;
  readonly countsDown: boolean;
  readonly onDone: (choice: Choice, isSaved: boolean) => void;
}

export function Menu({ defaults, taken, countsDown, onDone }: MenuProps): VNode {
  const [{ drive, kilobytes }, setChoice] = useState(defaults);
  const [isSaved, setSaved] = useState(false);
  const [isHelping, setHelping] = useState(false);
  const [notice, setNotice] = useState("");
  const [seconds, setSeconds] = useState(countsDown ? COUNTDOWN_SECONDS : undefined);
  const cursor = SIZES.indexOf(kilobytes);

  function finish(kilobytes: number): void {
    if (kilobytes > 0 && taken.includes(drive)) setNotice(`Drive ${drive} is in use. Choose another with Control.`);
    else onDone({ drive, kilobytes }, isSaved);
  }
  function pointAt(index: number): void {
    setSeconds(undefined);
    if (SIZES[index]) setChoice({ drive, kilobytes: SIZES[index] });
  }
  function onKey(event: KeyEvent): void {
    const { key, character, shift } = event, size = character ? SIZES[SIZE_KEYS.indexOf(character.toUpperCase())] : 0;
    setSeconds(undefined);
    setNotice("");
    if (shift & Shift.Control && LETTER.test(key)) {
      if (taken.includes(key)) setNotice(`Drive ${key} is in use.`);
      else setChoice({ drive: key, kilobytes });
    } else if (size && !(shift & Shift.Control)) finish(size);
    else if (key in STEPS) pointAt(cursor < 0 ? 0 : (cursor + STEPS[key] + SIZES.length) % SIZES.length);
    else if (isKey(event, "Return", "Enter")) finish(kilobytes);
    else if (isKey(event, "Escape", "Undo")) finish(0);
    else if (key === "F1") setSaved(!isSaved);
    else if (key !== "Space") {
      setSaved(false);
      setHelping(true);
    }
  }

  useEffect(() => {
    // A boot that nobody watches goes on, even if the default letter has been taken since.
    if (seconds === 0) onDone(defaults, false);
    if (!seconds) return;
    const timer = setTimeout(() => setSeconds(seconds - 1), 1000);
    return () => clearTimeout(timer);
  }, [seconds]);

  const title = <Text inverse align="center" width={80}>Ramdisk</Text>, back = (): void => setHelping(false);
  if (isHelping) {
    return (
      <Screen
        key="help"
        title="Ramdisk help"
        align="center"
        gap={2}
        captureKeys
        onKey={back}
        onClick={back}
        onRightClick={back}
      >
        {title}
        <Text>{HELP}</Text>
      </Screen>
    );
  }
  const usual = kilobytes ? `Return installs ${kilobytes} K.` : "Return leaves with no ramdisk.";
  return (
    <Screen
      title="Ramdisk"
      align="center"
      gap={1}
      captureKeys
      onKey={onKey}
      onMove={() => pointAt(-1)}
      onRightClick={() => finish(0)}
    >
      {title}
      <Text bold>{`Drive ${drive}`}</Text>
      <Grid
        label="Sizes"
        down
        ruled
        columns={SIZES.length / ROWS}
        cellWidth={16}
        cellHeight={1.375}
        cells={SIZES.map((size, index) => ({
          text: `${SIZE_KEYS[index]} = ${String(size).padStart(4)} K`,
          label: `${SIZE_KEYS[index]}=${size}`,
          align: "center",
          selected: index === cursor,
        }))}
        onMove={({ index }) => pointAt(index)}
        onClick={({ index }) => index >= 0 && finish(SIZES[index])}
      />
      <Column grow align="center">
        <Text>{`Choose a size. ${usual}`}</Text>
        <Text>Control-C to P sets the drive, Esc leaves, F1 saves, and Help explains.</Text>
        <Text bold>{seconds ? `Going on in ${seconds} s. Space waits.` : notice}</Text>
      </Column>
      <Text inverse align="center" width={80}>{`Session will ${isSaved ? "" : "not "}be saved`}</Text>
    </Screen>
  );
}
