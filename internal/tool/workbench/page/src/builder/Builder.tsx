import { useRef } from "preact/hooks";
import type { Show } from "../explore/useShow";
import type { View } from "../types";
import { useWorkbench } from "../workbench";
import { AcrossShelf } from "./AcrossShelf";
import { ColumnShelf } from "./ColumnShelf";
import { type Edit, edited } from "./edit";
import { FilterShelf } from "./FilterShelf";
import { RowShelf } from "./RowShelf";

/** Makes a Show from lists. While a typed command has not been understood, it keeps the last one that was, and rests. */
export function Builder({ show }: { show: Show }) {
  const { model } = useWorkbench();
  const last = useRef<View>({ columns: [], by: [], where: [], sort: [] });
  last.current = show.view ?? last.current;
  const view = last.current;
  const edit: Edit = (change) => show.change(edited(model, show.table, view, change));
  return (
    <fieldset class="builder" disabled={!show.view} aria-label="Pick from lists">
      <ColumnShelf view={view} table={show.table} edit={edit} />
      <RowShelf view={view} edit={edit} />
      <AcrossShelf view={view} edit={edit} />
      <FilterShelf view={view} filters={show.table?.filters ?? []} edit={edit} />
    </fieldset>
  );
}
