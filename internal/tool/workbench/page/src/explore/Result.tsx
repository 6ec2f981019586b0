import { useState } from "preact/hooks";
import { Grid } from "../grid/Grid";
import { type Comparison, comparisons } from "../grid/slots";
import { Answered } from "../parts/Answered";
import { Nothing } from "../parts/Nothing";
import { Segments } from "../parts/Segments";
import { Chart } from "./Chart";
import { Downloads } from "./Downloads";
import { Tools } from "./Tools";
import type { Show } from "./useShow";

/** A Show's title, chart and table. */
export function Result({ show }: { show: Show }) {
  const [comparison, setComparison] = useState<Comparison>("Side by side");
  return (
    <section class="result" aria-label="Result">
      <Answered asking={show.asking}>
        {(table, request) => {
          const isWhatIf = request.whatIf.length > 0;
          const isEmpty = table.total === (table.footer ? 1 : 0);
          // Sorting keeps the grid, and so the focus and the columns that are in view.
          const shape = JSON.stringify({ ...table.view, sort: [] });
          return (
            <>
              <div class="heading">
                <div>
                  <h1>{table.title}</h1>
                  {table.where && <p>Where {table.where}</p>}
                </div>
                <div class="tools">
                  {isWhatIf && <Segments label="Figures" choices={comparisons} chosen={comparison} onChoose={setComparison} />}
                  <Tools show={show} table={table} />
                  <Downloads />
                </div>
              </div>
              {table.warnings.map((warning) => (
                <p key={warning} class="notice warn" role="status">
                  {warning.replace(/^request:[\d:]* warning: /, "")}
                </p>
              ))}
              {isEmpty && <Nothing title="No rows">No record fits. Remove a filter to see more.</Nothing>}
              {!isEmpty && table.view.chart && <Chart key={request.command} command={request.command} />}
              {!isEmpty && <Grid key={shape} show={show} table={table} request={request} comparison={isWhatIf ? comparison : undefined} />}
              {table.notes.map((note) => (
                <p key={note} class="aside">
                  {note}
                </p>
              ))}
            </>
          );
        }}
      </Answered>
    </section>
  );
}
