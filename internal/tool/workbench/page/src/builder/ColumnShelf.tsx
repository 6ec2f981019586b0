import { Chip } from "../parts/Chip";
import type { Table, View } from "../types";
import { useWorkbench } from "../workbench";
import { AddMenu } from "./AddMenu";
import { columnText, fieldChoices, fieldSource, measureChoices, without } from "./choices";
import { type Edit, listedBy } from "./edit";
import { Shelf } from "./Shelf";

/** The measures of a pivot, or the fields of a list. */
export function ColumnShelf({ view, table, edit }: { view: View; table?: Table; edit: Edit }) {
  const { model } = useWorkbench();
  const listed = listedBy(model, view);
  const lead = listed ? view.columns.slice(0, 1) : [];
  let columns = view.columns.slice(lead.length);
  if (listed && columns.length === 0 && table?.listed === listed) {
    columns = table.columns.map((column) => fieldSource(model, listed, column.name)); // a list that names no fields has the loaded ones
  }
  const set = (next: string[]) => edit({ columns: [...lead, ...next] });
  return (
    <Shelf name={listed ? "Fields" : "Measures"}>
      {columns.map((source, i) => (
        <Chip
          key={`${i} ${source}`}
          text={columnText(model, source)}
          onRemove={columns.length > 1 ? () => set(columns.toSpliced(i, 1)) : undefined}
        />
      ))}
      <AddMenu
        label={listed ? "Add a field" : "Add a measure"}
        choices={without(listed ? fieldChoices(model, listed) : measureChoices(model), columns)}
        onPick={(source) => set([...columns, source])}
      />
    </Shelf>
  );
}
