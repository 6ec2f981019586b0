import { useState } from "preact/hooks";
import { Answered } from "../parts/Answered";
import { Nothing } from "../parts/Nothing";
import { Pager } from "../parts/Pager";
import { Search } from "../parts/Search";
import { useAnswer } from "../useAnswer";
import { useWorkbench } from "../workbench";
import { Effect } from "./Effect";
import { Findings } from "./Findings";
import { RuleTable } from "./RuleTable";

const pageSize = 100;

/** The rules of one field with their audit, and below them what a what-if does to the view. */
export function Rules({ field }: { field: string }) {
  const { model, address, command } = useWorkbench();
  const [{ search, offset }, setPage] = useState({ search: address.find ?? "", offset: 0 });
  // An audit reads every record, so it is not made again for each change of a what-if.
  const asking = useAnswer("audit", { field, search, offset, limit: pageSize, whatIf: [] });
  const files = model.rules.find((table) => table.field === field)?.files ?? [];
  return (
    <>
      <section class="rules" aria-label="Rules">
        <div class="heading">
          <div>
            <h1>Rules for {field}</h1>
            <p>From {files.join(", ")}. Type over a result to see what it would change. No file is written.</p>
          </div>
          <Search label="Search the rules" text={search} onSearch={(text) => setPage({ search: text, offset: 0 })} />
        </div>
        <Answered asking={asking}>
          {(audit) => (
            <>
              {audit.total === 0 ? (
                <Nothing title="No rule has that in its place or conditions" />
              ) : (
                <RuleTable field={field} rules={audit.rules} />
              )}
              <Pager offset={audit.offset} size={pageSize} total={audit.total} onMove={(to) => setPage({ search, offset: to })} />
              <Findings audit={audit} />
            </>
          )}
        </Answered>
      </section>
      {address.whatIf.length > 0 && command && <Effect />}
    </>
  );
}
