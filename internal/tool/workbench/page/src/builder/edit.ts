import { isSame } from "../command";
import type { Model, Table, View } from "../types";

export type Edit = (change: Partial<View>) => void;

/** Changes some clauses, and mends the others so that the Show still means what the person would expect. */
export function edited(model: Model, table: Table | undefined, before: View, change: Partial<View>): View {
  const view: View = { ...before, ...change, title: undefined }; // the title was written for other figures
  const isWithoutAxes = view.by.length === 0 && !view.across;
  const wasList = listedBy(model, before) !== undefined;

  const lostSome = (key: "columns" | "by") => before[key].some((item) => !view[key].includes(item));
  if (lostSome("columns") || lostSome("by") || view.across !== before.across) view.sort = [];

  if (wasList && !isWithoutAxes) {
    // A list has become a pivot, in which the texts of single records would be blank.
    const labels = table?.columns.filter((column) => column.isLabel).map((column) => column.column) ?? [];
    return { ...view, columns: view.columns.filter((_, i) => !labels.includes(i)), sort: [], if: undefined, top: undefined };
  }
  if (wasList || view.by.length > 0) return view;

  // Without axes, a count in the first column would ask for a list.
  const listed = listedBy(model, view);
  const count = model.measures.find((measure) => measure.kind === "count" && measure.records === listed);
  const columns = count ? view.columns.with(0, count.source) : view.columns;
  return { ...view, columns, sort: [], if: undefined, top: undefined, chart: undefined };
}

/** The name of the records that a Show lists, if it is no pivot. */
export function listedBy(model: Model, view: View): string | undefined {
  const first = view.columns[0];
  if (view.by.length > 0 || view.across || model.names.some((name) => isSame(name, first))) return undefined;
  return model.records.find((records) => isSame(records.name, first))?.name;
}
