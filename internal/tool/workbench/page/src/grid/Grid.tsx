import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { noPanel } from "../address";
import type { Request } from "../api";
import type { Show } from "../explore/useShow";
import { Frame } from "../parts/Frame";
import { ProblemNote } from "../parts/ProblemNote";
import type { Common, Fold, Row, Table } from "../types";
import { counted, marked } from "../words";
import { useWorkbench } from "../workbench";
import { type Cursor, moved } from "./cursor";
import { GridHead } from "./GridHead";
import { GridRow } from "./GridRow";
import { type Comparison, foldsAt, slotsOf, subjectOf } from "./slots";
import { useRows } from "./useRows";
import { useWindow } from "./useWindow";

const slotsAtOnce = 120;

type Props = { show: Show; table: Table; request: Request<"show"> & Common; comparison?: Comparison };

/** A table of any length. Only the rows in view are drawn, and the heading and the total stay in sight. */
export function Grid({ show, table, request, comparison }: Props) {
  const { address, go } = useWorkbench();
  const frame = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Cursor>({ row: 0, slot: 0 });
  const [mostSlots, setMostSlots] = useState(slotsAtOnce);
  const allSlots = slotsOf(table, comparison);
  const slots = allSlots.slice(0, mostSlots);
  const count = table.total - (table.footer ? 1 : 0);
  const { first, end, above, below, rowsInView, reveal } = useWindow(frame, count);
  const rows = useRows(table, request, first, end);
  const rowAt = (place: number) => (place === count ? table.footer : rows.rowAt(place));

  // Another order is read from its top.
  useLayoutEffect(() => {
    frame.current?.scrollTo({ top: 0 });
    setCursor((at) => ({ ...at, row: 0 }));
  }, [request.command]);

  // Columns do not narrow again as other rows come into view.
  useLayoutEffect(() => {
    if (count <= end - first) return;
    const cells = [...(frame.current?.querySelectorAll<HTMLElement>("th.last") ?? [])];
    const widths = cells.map((cell) => cell.getBoundingClientRect().width);
    for (const [i, cell] of cells.entries()) cell.style.minWidth = `${widths[i]}px`;
  }, [count, first, end]);

  function activate(at: Cursor): void {
    setCursor(at);
    const row = rowAt(at.row);
    const slot = slots[at.slot];
    if (!row || !slot) return;
    if (foldsAt(row, slot)) show.setFold(toggled(show.fold, row));
    const subject = subjectOf(table, row, slot);
    if (subject) go({ command: request.command, ...noPanel, ...subject }, (address.cell ?? address.record) ? "replace" : "push");
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    const next = moved(cursor, event, { row: table.total - 1, slot: slots.length - 1 }, rowsInView);
    if (next) {
      setCursor(next);
      reveal(Math.min(next.row, count - 1));
      requestAnimationFrame(() => document.getElementById("cursor")?.scrollIntoView({ block: "nearest", inline: "nearest" }));
    } else if (event.key === "Enter" || event.key === " ") {
      activate(cursor);
    } else {
      return;
    }
    event.preventDefault();
  }

  const line = (place: number) => (
    <GridRow
      key={place}
      table={table}
      slots={slots}
      place={place}
      row={rowAt(place)}
      before={rowAt(place - 1)}
      cursor={cursor.row === place ? cursor.slot : undefined}
      onActivate={(slot) => activate({ row: place, slot })}
    />
  );
  return (
    <>
      <Frame class="grid" box={frame}>
        <table
          // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: a table whose cells the keyboard moves through is a grid
          role="grid"
          tabIndex={0}
          aria-label={table.title}
          aria-rowcount={table.total}
          aria-activedescendant="cursor"
          onKeyDown={onKeyDown}
        >
          <GridHead table={table} slots={slots} onSort={(sort) => show.change({ ...table.view, sort })} />
          <tbody>
            {above > 0 && <tr key="above" class="blank" style={{ height: `${above}px` }} />}
            {Array.from({ length: end - first }, (_, i) => line(first + i))}
            {below > 0 && <tr key="below" class="blank" style={{ height: `${below}px` }} />}
          </tbody>
          {table.footer && <tfoot>{line(count)}</tfoot>}
        </table>
      </Frame>
      {rows.problem && <ProblemNote problem={rows.problem} />}
      <p class="aside">
        {counted(count, "row")}. Click a figure to see why it is so.
        {allSlots.length > slots.length && (
          <button type="button" class="quiet" onClick={() => setMostSlots(mostSlots + slotsAtOnce)}>
            These are {marked(slots.length)} of {marked(allSlots.length)} columns. Show more
          </button>
        )}
      </p>
    </>
  );
}

/** Folds a row's group if it is open, and else opens it. */
function toggled(fold: Fold, row: Row): Fold {
  const group = row.keys.map((key) => key.source);
  const others = fold.except.filter((other) => JSON.stringify(other) !== JSON.stringify(group));
  return { ...fold, except: others.length < fold.except.length ? others : [...others, group] };
}
