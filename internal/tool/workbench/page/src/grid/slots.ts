import type { Address } from "../address";
import type { Column, Row, Table } from "../types";

export const comparisons = ["Side by side", "Base", "New", "Difference"] as const;
export type Comparison = (typeof comparisons)[number];
export type Part = Exclude<Comparison, "Side by side">;

export type CellSlot = { kind: "cell"; index: number; column: Column; part?: Part };

/** A column on screen. With a what-if, a column of figures has one for each part. */
export type Slot = { kind: "key"; index: number; name: string; label: string } | { kind: "origin" } | CellSlot;

export function slotsOf(table: Table, comparison: Comparison | undefined): Slot[] {
  const parts: (Part | undefined)[] = comparison === "Side by side" ? ["Base", "New", "Difference"] : [comparison];
  const keys = table.axes.map((axis, index): Slot => ({ kind: "key", index, ...axis }));
  const cells = table.columns.flatMap((column, index) =>
    (column.isLabel ? [undefined] : parts).map((part): Slot => ({ kind: "cell", index, column, part })),
  );
  return [...(table.listed ? [{ kind: "origin" } as const] : keys), ...cells];
}

export function valueAt(row: Row, slot: CellSlot) {
  const values = { Base: row.base, New: row.cells, Difference: row.difference }[slot.part ?? "New"];
  return values?.[slot.index];
}

/** What a click on a cell opens in the panel, if anything. A difference opens its new figure. */
export function subjectOf(table: Table, row: Row, slot: Slot): Pick<Address, "cell" | "record"> | undefined {
  if (slot.kind === "cell" && !slot.column.isLabel) {
    const isSumOfList = table.listed && !row.record;
    return isSumOfList ? undefined : { cell: { row: row.index, column: slot.index, base: slot.part === "Base" } };
  }
  return row.record && { record: row.record };
}

/** Whether the row's group is folded and unfolded at this slot. */
export function foldsAt(row: Row, slot: Slot): boolean {
  return slot.kind === "key" && slot.index === row.keys.length - 1 && (row.kind === "subtotal" || Boolean(row.hasBelow));
}
