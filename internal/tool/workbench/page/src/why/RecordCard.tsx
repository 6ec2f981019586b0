import { Answered } from "../parts/Answered";
import type { Cell, RecordName } from "../types";
import { useAnswer } from "../useAnswer";
import { RuleContest } from "./RuleContest";

/** One record, seen with a cell's points: the rules that fit it, and its fields. */
export function RecordCard({ record, cell }: { record: RecordName; cell?: Cell }) {
  return (
    <Answered asking={useAnswer("record", { ...cell, records: record.records, number: record.number })}>
      {(card) => (
        <>
          <div class="subject">
            <h2>
              {card.record.records} {card.record.origin ? `at ${card.record.origin}` : card.record.number}
            </h2>
          </div>
          <dl class="fields">
            {card.fields.map(({ name, value }) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value?.text ?? "–"}</dd>
              </div>
            ))}
          </dl>
          {card.rules.map((contest) => (
            <RuleContest key={contest.field} contest={contest} />
          ))}
        </>
      )}
    </Answered>
  );
}
