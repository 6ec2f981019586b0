import { useEffect, useMemo, useState } from "preact/hooks";
import { ask, isOutdated, problemOf, type Request } from "../api";
import type { Common, Problem, Row, Table } from "../types";

export const pageRows = 100;

type Rows = { rowAt: (place: number) => Row | undefined; problem?: Problem };

/** The rows of a table, of which the first page has come. Those from first to before end are fetched as they are needed. */
export function useRows(table: Table, request: Request<"show"> & Common, first: number, end: number): Rows {
  const pages = useMemo(() => new Map([[0, table.rows]]), [table]);
  const [outcome, setOutcome] = useState<{ table?: Table; problem?: Problem }>({});
  const firstPage = Math.floor(first / pageRows);
  const lastPage = Math.floor(Math.max(end - 1, 0) / pageRows);

  useEffect(() => {
    const stop = new AbortController();
    async function fetchPages(): Promise<void> {
      // One after another, since the server then answers each from the table that it has kept.
      for (let page = firstPage; page <= lastPage; page++) {
        if (pages.has(page)) continue;
        const answer = await ask("show", { ...request, offset: page * pageRows }, stop.signal);
        pages.set(page, answer.rows);
        setOutcome({ table });
      }
    }
    const start = () =>
      fetchPages().catch((error: unknown) => stop.signal.aborted || isOutdated(error) || setOutcome({ table, problem: problemOf(error) }));
    const timer = setTimeout(start, 30); // pages that a dragged scroll bar passes are not asked for
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  }, [table, pages, request, firstPage, lastPage]);

  return {
    rowAt: (place) => pages.get(Math.floor(place / pageRows))?.[place % pageRows],
    problem: outcome.table === table ? outcome.problem : undefined,
  };
}
