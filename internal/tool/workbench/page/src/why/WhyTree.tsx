import { useState } from "preact/hooks";
import { Answered } from "../parts/Answered";
import type { Cell, Reach, WhyNode } from "../types";
import { useAnswer } from "../useAnswer";
import { Branch } from "./Branch";
import type { Step } from "./steps";

const reaches: Reach[] = [
  { depth: 4, rows: 3 },
  { depth: 8, rows: 20 },
  { depth: 20, rows: 100 },
];

function omitsAny(node: WhyNode): boolean {
  return Boolean(node.omitted) || node.children.some(omitsAny);
}

export function WhyTree({ cell, onOpen }: { cell: Cell; onOpen: (step: Step) => void }) {
  const [level, setLevel] = useState(0);
  const asking = useAnswer("why", { ...cell, depth: 0, rows: 0, ...reaches[level] });
  return (
    <Answered asking={asking}>
      {({ heading, value, about, tree }, { depth, rows, whatIf }) => (
        <>
          <div class="subject">
            <h2>
              {heading} {whatIf.length > 0 && <mark>{cell.base ? "base" : "with the what-if"}</mark>}
            </h2>
            <output>{value?.text ?? "No value"}</output>
            <p>{about.join(" · ")}</p>
          </div>
          <ul class="tree">
            <Branch
              node={tree}
              onRecord={(record) => onOpen({ kind: "record", record })}
              onTotal={(total, label) => onOpen({ kind: "records", cell, reach: { depth, rows }, total, label })}
            />
          </ul>
          {omitsAny(tree) && level + 1 < reaches.length && (
            <button type="button" onClick={() => setLevel(level + 1)}>
              Show more detail
            </button>
          )}
        </>
      )}
    </Answered>
  );
}
