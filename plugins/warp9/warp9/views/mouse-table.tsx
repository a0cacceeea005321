import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Column, Field, Row, Text, Toggle } from "trapline/views";
import { TABLE_COLUMNS } from "../settings.ts";
import type { Props } from "./parts.tsx";

const AXES = ["HOR", "VER"];
const COLUMNS = Array.from({ length: TABLE_COLUMNS }, (_, column) => column);
const CELL_WIDTH = 3;

/** The four buttons, and the values of the table that is in use. */
export function MouseTable({ resident }: Props): VNode {
  const { table, tables } = resident.state.settings, values = tables[table - 1];
  // A value that is half typed keeps the shape that it was typed in.
  const [draft, setDraft] = useState({ table, index: 0, text: undefined as string | undefined });

  function cell(axis: string, column: number): VNode {
    const index = AXES.indexOf(axis) * TABLE_COLUMNS + column;
    const typed = draft.table === table && draft.index === index ? draft.text : undefined;
    const shown = values ? typed ?? String(values[index]).padStart(2, "0") : "";
    function edit(edited: string): void {
      // Backspace clears the value, as Esc does.
      const text = edited.length < shown.length && shown.startsWith(edited) ? "" : edited;
      setDraft({ table, index, text });
      resident.set({ tables: tables.with(table - 1, values.with(index, Number(text))) });
    }
    return (
      <Field
        hideLabel
        label={`${axis} ${column + 1}`}
        width={CELL_WIDTH}
        maxLength={2}
        allow={/\d/}
        disabled={!values}
        value={shown}
        onChange={edit}
      />
    );
  }

  return (
    <Column>
      <Row>
        <Text>Acceleration table</Text>
        {tables.map((_, i) => (
          <Toggle
            key={i}
            boxed
            checked={table === i + 1}
            onChange={(on) => resident.set({ table: on ? i + 1 : 0 })}
          >
            {i + 1}
          </Toggle>
        ))}
      </Row>
      <Row gap={0.5}>
        <Text width={4}>Move</Text>
        {COLUMNS.map((column) => <Text key={column} width={CELL_WIDTH + 1} align="center">{column + 1}</Text>)}
      </Row>
      {AXES.map((axis) => (
        <Row key={axis} gap={0.5}>
          <Text width={4}>{axis}</Text>
          {COLUMNS.map((column) => cell(axis, column))}
        </Row>
      ))}
    </Column>
  );
}
