import type { Address } from "../address";
import type { Row, Table } from "../types";
import { classes } from "../words";
import { useWorkbench } from "../workbench";
import { KeyText } from "./KeyText";
import { type CellSlot, foldsAt, type Slot, subjectOf, valueAt } from "./slots";

type Props = {
  table: Table;
  slots: Slot[];
  place: number;
  /** It is missing until its page has come. */
  row?: Row;
  before?: Row;
  /** The slot that the keyboard is on, if it is in this row. */
  cursor?: number;
  onActivate: (slot: number) => void;
};

export function GridRow({ table, slots, place, row, before, cursor, onActivate }: Props) {
  const { address } = useWorkbench();
  if (!row) {
    return (
      <tr class="awaited" aria-busy="true">
        <td colSpan={slots.length}>…</td>
      </tr>
    );
  }
  return (
    <tr class={classes(row.kind === "subtotal" && "recap", row.hasBelow && "parent")} aria-rowindex={place + 1}>
      {slots.map((slot, i) => {
        const subject = subjectOf(table, row, slot);
        return (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the grid takes the keys for all its cells
          <td
            key={i}
            id={i === cursor ? "cursor" : undefined}
            class={classes(
              slot.kind === "cell" ? figureClass(row, slot) : i === 0 && "lead",
              subject && "opens",
              foldsAt(row, slot) && "folds",
              isExplained(address, row, slot) && "explained",
            )}
            onClick={() => onActivate(i)}
          >
            {slot.kind === "key" && <KeyText row={row} before={before} index={slot.index} folds={foldsAt(row, slot)} />}
            {slot.kind === "origin" && (row.record?.origin ?? (row.kind === "total" ? "Total" : "(others)"))}
            {slot.kind === "cell" && valueAt(row, slot)?.text}
          </td>
        );
      })}
    </tr>
  );
}

function figureClass(row: Row, slot: CellSlot): string | undefined {
  if (slot.column.isLabel) return undefined;
  const isChanged = Boolean(row.difference?.[slot.index]?.number);
  const isMuted = slot.part === "Base" || (slot.part === "Difference" && !isChanged);
  return classes("r", isMuted && "muted", slot.part === "Difference" && isChanged && "changed");
}

function isExplained({ cell, record }: Address, row: Row, slot: Slot): boolean {
  if (slot.kind === "origin") return record !== undefined && record.number === row.record?.number;
  if (slot.kind === "key" || slot.part === "Difference") return false;
  return cell?.row === row.index && cell.column === slot.index && Boolean(cell.base) === (slot.part === "Base");
}
