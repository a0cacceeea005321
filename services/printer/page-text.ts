import { DOWN, type Page, type TextMark, textMarks } from "./page.ts";

/** Tighter spacing than this is for graphics, and says nothing about how many lines a gap holds. */
const TIGHTEST_LINE = DOWN / 12;

interface Character {
  readonly x: number;
  readonly advance: number;
  readonly text: string;
}

/** Where characters are struck over each other, the last one counts, unless it is an underscore. */
function lineText(marks: readonly TextMark[]): string {
  const characters = new Map<number, Character>();
  for (const { x: start, text: run, style: { advance } } of marks) {
    [...run].forEach((text, index) => {
      const x = start + index * advance;
      if (!characters.has(x) || !"_ ".includes(text) || characters.get(x)?.text === " ") {
        characters.set(x, { x, advance, text });
      }
    });
  }
  let line = "";
  let end = 0;
  for (const { x, advance, text } of [...characters.values()].sort((a, b) => a.x - b.x)) {
    line += " ".repeat(Math.max(0, Math.round((x - end) / advance))) + text;
    end = x + advance;
  }
  return line.trimEnd();
}

/** A page as plain text, each line ended by LF. Margins and tabs become spaces, and graphics become blank lines. */
export function pageText(page: Page): string {
  let text = "";
  let previous: number | undefined;
  for (const [y, marks] of [...Map.groupBy(textMarks(page), (mark) => mark.y)].sort(([a], [b]) => a - b)) {
    const { lineSpacing } = marks[0].style;
    const spacing = lineSpacing < TIGHTEST_LINE ? DOWN / 6 : lineSpacing;
    const blankLines = Math.round((y - (previous ?? -spacing)) / spacing) - 1;
    text += `${"\n".repeat(Math.max(0, blankLines))}${lineText(marks)}\n`;
    previous = y;
  }
  return text;
}
