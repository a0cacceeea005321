/** DESKTOP.INF as text. Reads the dialects of TOS 1, TOS 2 and EmuTOS, and writes that of TOS 1.04. */
import { upperCase } from "../../storage/names.ts";
import {
  type Application,
  type DeskIcon,
  LONGEST_LABEL,
  type Settings,
  SORT_ORDERS,
  type WindowPlace,
} from "./settings.ts";

export const LARGEST_INF = 64 * 1024;
/** The AES has no more. */
export const MOST_WINDOWS = 7;
export const MOST_ICONS = 40;
/** A longer line is not looked into. */
const LONGEST_LINE = 300;
const END_OF_FILE = "\x1a";

/** The first number of `#E`. TOS 1.0 keeps a click speed in the lowest bits, so only a 1 there means "do not ask". */
const Flag = { text: 0x80, sort: 0x60, deletes: 0x10, copies: 0x08, lowest: 0x03, overwritesUnasked: 0x01 } as const;
const SORT_SHIFT = 5;
/** In the second number, counted from 1. */
const RESOLUTION_BITS = 0x0f;
const RESOLUTIONS = 3;

const ICON_LETTERS = { drive: "M", trash: "T", printer: "O" } as const;
const ICON_PICTURES = { drive: "00", trash: "02", printer: "06" } as const;
/** By whether a program is graphic, plus two if it takes parameters. */
const PROGRAM_LETTERS = "FGPY";

const Line = {
  controlPanel: /^#[a-d]/,
  revision: /^#R /,
  environment: /^#E((?: +[\dA-F]{2}){2,})\s*$/i,
  window: /^#W((?: +[\dA-F]{2}){7}) *([A-Z]:\\[^@]*)?@/i,
  icon: /^#([MTO])((?: +[\dA-F]{2}){2}) +([\dA-F]{2}) +[\dA-F]{2} ([^@]*)@/i,
  application: /^#([FGPY])(?: +[\dA-F]{2}){2}(?: +[\dA-F]{3}(?= ))? +([^@ ][^@]*)@ *([^@]*)@/i,
  autostart: /^#Z +0([01]) +([^@ ][^@]*)@/i,
} as const;

function numbers(text: string): number[] {
  return text.trim().split(/ +/).map((digits) => parseInt(digits, 16));
}

function hex(values: readonly number[]): string {
  const byte = (value: number): number => Math.max(0, Math.min(Math.round(value), 0xff));
  return values.map((value) => byte(value).toString(16).toUpperCase().padStart(2, "0")).join(" ");
}

function readWindow(line: string): WindowPlace | undefined {
  const match = Line.window.exec(line);
  if (!match) return undefined;
  const [scrollX, scrollY, x, y, width, height] = numbers(match[1]);
  return { box: { x, y, width, height }, scroll: { x: scrollX, y: scrollY }, path: upperCase(match[2] ?? "").trim() };
}

function readIcon(line: string): DeskIcon | undefined {
  const match = Line.icon.exec(line);
  if (!match) return undefined;
  const [, type, place, picture, text] = match, [x, y] = numbers(place);
  const kind = (["drive", "trash", "printer"] as const).find((kind) => ICON_LETTERS[kind] === upperCase(type))!;
  // A small `c` is the cartridge, not drive C:.
  const drive = /^ *([A-Zabd-z])(?: |$)(.*)/.exec(text);
  if (kind === "drive" && !drive) return undefined;
  const [letter, label] = kind === "drive" ? [upperCase(drive![1]), drive![2]] : [" ", text];
  return { kind, cell: { x, y }, letter, label: label.trim().slice(0, LONGEST_LABEL).trim(), picture };
}

function readApplication(line: string): Application | undefined {
  const match = Line.application.exec(line);
  if (!match) return undefined;
  const type = PROGRAM_LETTERS.indexOf(upperCase(match[1]));
  const [program, documents] = match.slice(2).map((text) => upperCase(text.trim()));
  return { program, documents, graphic: type % 2 === 1, takesParameters: type >= 2, line };
}

function readPreferences([flags, screen]: readonly number[], hasResolution: boolean): Settings["preferences"] {
  const resolution = (screen & RESOLUTION_BITS) - 1;
  return {
    view: flags & Flag.text ? "text" : "icons",
    sort: SORT_ORDERS[(flags & Flag.sort) >> SORT_SHIFT],
    confirmDeletes: (flags & Flag.deletes) !== 0,
    confirmCopies: (flags & Flag.copies) !== 0,
    confirmOverwrites: (flags & Flag.lowest) !== Flag.overwritesUnasked,
    ...hasResolution && resolution >= 0 && resolution < RESOLUTIONS && { resolution },
  };
}

/** Never fails: what the text lacks comes from `defaults`. */
export function parseInf(text: string, defaults: Settings): Settings {
  const lines = text.split(END_OF_FILE)[0].split(/[\r\n\0]+/).map((line) => line.trimStart()).filter(Boolean);
  const windows: WindowPlace[] = [], icons: DeskIcon[] = [], applications: Application[] = [], foreign: string[] = [];
  const settings = { ...defaults }, controlPanel = [...defaults.controlPanel];
  // EmuTOS means something else by the resolution's bits. Its files have a revision, and nothing for the Control Panel.
  const has = (kind: RegExp): boolean => lines.some((line) => kind.test(line));
  const hasResolution = !has(Line.revision) || has(Line.controlPanel);
  const add = <Value>(list: Value[], value: Value | undefined, most = Infinity): boolean =>
    value !== undefined && list.length < most && list.push(value) > 0;

  function understand(line: string): boolean {
    const environment = Line.environment.exec(line), autostart = Line.autostart.exec(line);
    if (environment) {
      settings.environment = numbers(environment[1]);
      settings.preferences = readPreferences(settings.environment, hasResolution);
    } else if (autostart) {
      settings.autostart = { program: upperCase(autostart[2].trim()), graphic: autostart[1] === "1" };
    } else if (Line.controlPanel.test(line)) {
      controlPanel[controlPanel.findIndex((old) => old[1] === line[1])] = line;
    } else {
      return add(windows, readWindow(line), MOST_WINDOWS) || add(icons, readIcon(line), MOST_ICONS) ||
        add(applications, readApplication(line));
    }
    return true;
  }

  for (const line of lines) if (line.length > LONGEST_LINE || !understand(line)) foreign.push(line);
  return {
    ...settings,
    controlPanel,
    foreign: foreign.length + applications.length > 0 ? foreign : defaults.foreign,
    windows: windows.length > 0 ? windows : defaults.windows,
    icons: icons.length > 0 ? icons : defaults.icons,
    applications: applications.length > 0 ? applications : defaults.applications,
  };
}

function environmentLine({ preferences, environment: [flags = 0, screen = 0, ...rest] }: Settings): string {
  const { view, sort, confirmDeletes, confirmCopies, confirmOverwrites, resolution } = preferences;
  const oldLowest = flags & Flag.lowest;
  const bits = [
    view === "text" ? Flag.text : 0,
    SORT_ORDERS.indexOf(sort) << SORT_SHIFT,
    confirmDeletes ? Flag.deletes : 0,
    confirmCopies ? Flag.copies : 0,
    !confirmOverwrites ? Flag.overwritesUnasked : oldLowest === Flag.overwritesUnasked ? 0 : oldLowest,
  ];
  const known = Flag.text | Flag.sort | Flag.deletes | Flag.copies | Flag.lowest;
  const newScreen = resolution === undefined ? screen : screen & ~RESOLUTION_BITS | resolution + 1;
  return `#E ${hex([bits.reduce((all, bit) => all | bit, flags & ~known), newScreen, ...rest])} `;
}

function windowLine({ box, scroll, path }: WindowPlace, index: number): string {
  // TOS notes the object of its desk from which an open window grew. Its first icon is number 7.
  const origin = path ? 7 + index : 0;
  return `#W ${hex([scroll.x, scroll.y, box.x, box.y, box.width, box.height, origin])} ${path}@`;
}

function iconLine({ kind, cell, picture = ICON_PICTURES[kind], letter, label }: DeskIcon): string {
  return `#${ICON_LETTERS[kind]} ${hex([cell.x, cell.y])} ${picture} FF ${letter} ${label}@ @ `;
}

function applicationLine({ line, program, documents, graphic, takesParameters }: Application): string {
  const type = PROGRAM_LETTERS[Number(graphic) + 2 * Number(takesParameters)];
  return line ?? `#${type} 03 ${documents || type === "F" ? "04" : "FF"}   ${program}@ ${documents}@ `;
}

export function formatInf(settings: Settings): string {
  const { controlPanel, autostart, windows, icons, foreign, applications } = settings;
  const lines = [
    ...controlPanel,
    ...autostart ? [`#Z ${hex([Number(autostart.graphic)])} ${autostart.program}@ `] : [],
    environmentLine(settings),
    ...windows.map(windowLine),
    ...icons.map(iconLine),
    ...foreign,
    ...applications.map(applicationLine),
  ];
  return lines.map((line) => `${line}\r\n`).join("") + END_OF_FILE;
}
