/** The FX-80's control codes and escape sequences. */
import { bitImage, downloadCharacters, skipRaster } from "./bit-image.ts";
import type { Carriage } from "./carriage.ts";
import { ACROSS, DOWN, PIN } from "./page.ts";
import { type Reading, risingList, skip, word } from "./reading.ts";
import type { Settings } from "./settings.ts";

const SO = "\x0e";
const SI = "\x0f";
const DC2 = "\x12";
const DC4 = "\x14";
const CAN = "\x18";
const EM = "\x19";
const ESC = "\x1b";
const DEL = "\x7f";

const MasterSelect = {
  elite: 0x01,
  condensed: 0x04,
  emphasized: 0x08,
  doubleStrike: 0x10,
  expanded: 0x20,
  italic: 0x40,
  underline: 0x80,
} as const;
const LONGEST_FORM = 22 * DOWN;

type Command = (carriage: Carriage) => Reading | void;

function set(changes: Partial<Settings>): Command {
  return ({ settings }) => void Object.assign(settings, changes);
}

/** A command with a parameter of one byte. */
function withByte(run: (carriage: Carriage, value: number) => void): Command {
  return function* (carriage): Reading {
    run(carriage, yield);
  };
}

function setFrom(changes: (value: number) => Partial<Settings>): Command {
  return withByte(({ settings }, value) => Object.assign(settings, changes(value)));
}

/** Switches take 0 and 1, or the digits "0" and "1". */
function isOn(value: number): boolean {
  return (value & 1) === 1;
}

function image(letter: string): Command {
  return (carriage) => bitImage(carriage, carriage.settings.imageModes[letter]);
}

function* setVerticalTabs({ settings }: Carriage, channel: number): Reading {
  settings.channels.set(channel, (yield* risingList()).map((line) => line * settings.lineSpacing));
}

const ESCAPES: Readonly<Record<string, Command>> = {
  "@": (carriage) => carriage.reset(),

  // Type styles
  "P": set({ elite: false }),
  "M": set({ elite: true }),
  [SI]: set({ condensed: true }),
  [SO]: set({ expandedLine: true }),
  "W": setFrom((value) => ({ expanded: isOn(value), expandedLine: false })),
  "E": set({ emphasized: true }),
  "F": set({ emphasized: false }),
  "G": set({ doubleStrike: true }),
  "H": set({ doubleStrike: false }),
  "4": set({ italic: true }),
  "5": set({ italic: false }),
  "-": setFrom((value) => ({ underline: isOn(value) })),
  "S": setFrom((value) => ({ script: isOn(value) ? "sub" : "super" })),
  "T": set({ script: "normal" }),
  "!": setFrom((value) =>
    Object.fromEntries(Object.entries(MasterSelect).map(([name, bit]) => [name, (value & bit) !== 0]))
  ),

  // Character sets
  "R": setFrom((country) => ({ country })),
  "t": setFrom((value) => ({ upperHalf: isOn(value) ? "atari" : "italic" })),
  "#": set({ topBit: "kept" }),
  "=": set({ topBit: "cleared" }),
  ">": set({ topBit: "set" }),
  "%": setFrom((value) => ({ useDownloaded: isOn(value) })),
  "&": downloadCharacters,
  *":"({ patterns }): Reading {
    yield* skip(3);
    patterns.clear();
  },

  // Down the page
  "0": set({ lineSpacing: DOWN / 8 }),
  "1": set({ lineSpacing: 7 * PIN }),
  "2": set({ lineSpacing: DOWN / 6 }),
  "3": setFrom((steps) => ({ lineSpacing: steps })),
  "A": setFrom((pins) => ({ lineSpacing: pins * PIN })),
  "J": withByte(({ paper }, steps) => paper.feed(steps)),
  "j": withByte(({ paper }, steps) => paper.feed(-steps)),
  "N": withByte(({ paper, settings }, lines) => paper.skip = lines * settings.lineSpacing),
  "O": ({ paper }) => void (paper.skip = 0),
  *"C"({ paper, settings }): Reading {
    const lines = yield;
    const length = lines === 0 ? (yield) * DOWN : lines * settings.lineSpacing;
    if (length > 0 && length <= LONGEST_FORM) paper.startForm(length);
  },
  "B": (carriage) => setVerticalTabs(carriage, 0),
  *"b"(carriage): Reading {
    yield* setVerticalTabs(carriage, yield);
  },
  "/": setFrom((channel) => ({ channel })),

  // Across the page
  "l": withByte((carriage, column) =>
    carriage.setMargins(column * carriage.settings.pitch, carriage.settings.rightMargin)
  ),
  "Q": withByte((carriage, column) =>
    carriage.setMargins(carriage.settings.leftMargin, column * carriage.settings.pitch)
  ),
  *"D"({ settings }): Reading {
    settings.tabs = (yield* risingList()).map((column) => column * settings.pitch);
  },
  *"$"(carriage): Reading {
    carriage.moveTo(carriage.settings.leftMargin + (yield* word()) * ACROSS / 60);
  },
  *"\\"(carriage): Reading {
    const signed = (yield* word()) << 16 >> 16;
    carriage.moveTo(carriage.x + signed * ACROSS / 120);
  },

  // Graphics
  "K": image("K"),
  "L": image("L"),
  "Y": image("Y"),
  "Z": image("Z"),
  *"*"(carriage): Reading {
    yield* bitImage(carriage, yield);
  },
  *"^"(carriage): Reading {
    yield* bitImage(carriage, yield, true);
  },
  *"?"({ settings }): Reading {
    const letter = String.fromCharCode(yield);
    settings.imageModes[letter] = yield;
  },

  // Later printers' commands that carry their own length
  ".": skipRaster,
  *"("(): Reading {
    yield;
    yield* skip(yield* word());
  },
};

/** Sequences that change nothing here, by their count of parameters. Any other has none. */
const IGNORED: readonly (readonly [letters: string, length: number])[] = [[`${EM} +IUaikmpqrswx`, 1], ["cef", 2], [
  "X",
  3,
]];

const CONTROLS: Readonly<Record<string, Command>> = {
  "\b": (carriage) => carriage.backspace(),
  "\t": (carriage) => carriage.tab(),
  "\n": (carriage) => carriage.lineFeed(),
  "\v": (carriage) => carriage.verticalTab(),
  "\f": (carriage) => carriage.formFeed(),
  "\r": (carriage) => carriage.carriageReturn(),
  [SO]: set({ expandedLine: true }),
  [DC4]: set({ expandedLine: false }),
  [SI]: set({ condensed: true }),
  [DC2]: set({ condensed: false }),
  [CAN]: (carriage) => carriage.cancelLine(),
  [DEL]: (carriage) => carriage.deleteCharacter(),
  *[ESC](carriage): Reading {
    const letter = String.fromCharCode(yield);
    if (letter in ESCAPES) yield* ESCAPES[letter](carriage) ?? [];
    else yield* skip(IGNORED.find(([letters]) => letters.includes(letter))?.[1] ?? 0);
  },
};

/** Obeys bytes for ever. */
export function* interpret(carriage: Carriage): Reading {
  while (true) {
    const byte = yield;
    const control = CONTROLS[String.fromCharCode(byte)];
    if (control) yield* control(carriage) ?? [];
    else if (byte >= " ".charCodeAt(0)) carriage.printCharacter(byte);
  }
}
