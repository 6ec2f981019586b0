import { Segments } from "../parts/Segments";
import type { Table } from "../types";
import { type Show, unfolded } from "./useShow";

const forms = ["Table", "Bar", "Line", "Pie"] as const;

/** Folds the groups, and switches between table and chart. */
export function Tools({ show, table }: { show: Show; table: Table }) {
  const view = show.view ?? table.view;
  const hasGroups = (table.axes.length > 1 && !table.view.noTotals) || table.rows.some((row) => row.hasBelow);
  const isFolded = show.fold.depth > 0 || show.fold.except.length > 0;
  return (
    <>
      {hasGroups && (
        <button type="button" onClick={() => show.setFold(isFolded ? unfolded : { depth: 1, except: [] })}>
          {isFolded ? "Unfold all" : "Fold all"}
        </button>
      )}
      {(table.axes.length > 0 || view.chart) && (
        <Segments
          label="Table or chart"
          choices={forms}
          chosen={view.chart ?? "Table"}
          onChoose={(form) => show.change({ ...view, chart: form === "Table" ? undefined : form })}
        />
      )}
    </>
  );
}
