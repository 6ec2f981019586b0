import type { Order, Table } from "../types";
import { classes } from "../words";
import { Heading } from "./Heading";
import type { CellSlot, Slot } from "./slots";

/** A line of the heading. Neighbours with the same group share a cell. */
type Level = { text: (slot: CellSlot) => string; group: (slot: CellSlot) => string | number; sorts?: boolean };

function levelsOf(table: Table, slots: Slot[]): Level[] {
  const levels: Level[] = [];
  const hasAcross = table.columns.some((column) => column.across);
  const hasNames = !hasAcross || table.view.columns.length > 1;
  if (hasAcross) {
    const text = ({ column }: CellSlot) => column.across?.text ?? (column.isTotal ? "Total" : "");
    levels.push({ text, group: (slot) => slot.column.across?.source ?? text(slot), sorts: !hasNames });
  }
  if (hasNames) levels.push({ text: (slot) => slot.column.name, group: (slot) => slot.index, sorts: true });
  if (slots.some((slot) => slot.kind === "cell" && slot.part)) {
    levels.push({ text: (slot) => slot.part ?? "", group: (slot) => `${slot.index} ${slot.part}` });
  }
  return levels;
}

function spansOf(level: Level, slots: Slot[]): { slot: CellSlot; span: number }[] {
  const spans: { slot: CellSlot; span: number }[] = [];
  for (const slot of slots.filter((each) => each.kind === "cell")) {
    const last = spans.at(-1);
    if (last && level.group(last.slot) === level.group(slot)) last.span++;
    else spans.push({ slot, span: 1 });
  }
  return spans;
}

type Props = { table: Table; slots: Slot[]; onSort: (sort: Order[]) => void };

export function GridHead({ table, slots, onSort }: Props) {
  const levels = levelsOf(table, slots);
  const canSort = table.axes.length > 0 || Boolean(table.listed);
  const sorting = { order: table.view.sort[0], onSort };
  const leading = slots.filter((slot) => slot.kind !== "cell");
  return (
    <thead>
      {levels.map((level, depth) => (
        <tr key={depth}>
          {depth === 0 &&
            leading.map((slot, i) => (
              <Heading
                key={`key ${i}`}
                class={classes("last", i === 0 && "lead")}
                rowSpan={levels.length}
                text={slot.kind === "key" ? slot.label : "Record"}
                sortBy={slot.kind === "key" ? slot.name : undefined}
                startsAscending
                {...sorting}
              />
            ))}
          {spansOf(level, slots).map(({ slot, span }, i) => (
            <Heading
              key={i}
              class={classes(span > 1 ? "c" : !slot.column.isLabel && "r", depth === levels.length - 1 && "last")}
              colSpan={span}
              text={level.text(slot)}
              sortBy={canSort && level.sorts ? slot.column.sort : undefined}
              startsAscending={slot.column.isLabel}
              {...sorting}
            />
          ))}
        </tr>
      ))}
    </thead>
  );
}
