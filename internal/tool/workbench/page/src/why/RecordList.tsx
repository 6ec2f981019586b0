import { useState } from "preact/hooks";
import { Answered } from "../parts/Answered";
import { Frame } from "../parts/Frame";
import { Nothing } from "../parts/Nothing";
import { Pager } from "../parts/Pager";
import type { Value } from "../types";
import { useAnswer } from "../useAnswer";
import { counted } from "../words";
import type { RecordsStep, Step } from "./steps";

const pageSize = 50;

const alignment = (value: Value | null | undefined) => (value?.number === undefined ? undefined : "r");

/** The records of one Total, a page at a time. */
export function RecordList({ step, onOpen }: { step: RecordsStep; onOpen: (step: Step) => void }) {
  const [offset, setOffset] = useState(0);
  const asking = useAnswer("records", { ...step.cell, ...step.reach, total: step.total, offset, limit: pageSize });
  return (
    <Answered asking={asking}>
      {(page) => {
        const fields = page.fields.map((name, index) => ({ name, index })).filter(({ name }) => name !== page.term);
        return (
          <>
            <div class="subject">
              <h2>{step.label}</h2>
              <p>{counted(page.total, "record")}, in the order of their file</p>
            </div>
            {page.total === 0 ? (
              <Nothing title="No record fits this cell" />
            ) : (
              <Frame key={page.offset}>
                <table aria-label="Records">
                  <thead>
                    <tr>
                      <th>Record</th>
                      {page.term && <th class="r">{page.term}</th>}
                      {fields.map(({ name, index }) => (
                        <th key={name} class={alignment(page.rows[0]?.cells[index])}>
                          {name}
                        </th>
                      ))}
                    </tr>
                  </thead>
                  <tbody>
                    {page.rows.map(({ record, amount, cells }) => (
                      <tr key={record.number}>
                        <td>
                          <button type="button" class="link" onClick={() => onOpen({ kind: "record", record })}>
                            {record.origin || `${record.records} ${record.number}`}
                          </button>
                        </td>
                        {page.term && <td class="r caption">{amount?.text}</td>}
                        {fields.map(({ name, index }) => (
                          <td key={name} class={alignment(cells[index])}>
                            {cells[index]?.text}
                          </td>
                        ))}
                      </tr>
                    ))}
                  </tbody>
                </table>
              </Frame>
            )}
            <Pager offset={page.offset} size={pageSize} total={page.total} onMove={setOffset} />
          </>
        );
      }}
    </Answered>
  );
}
