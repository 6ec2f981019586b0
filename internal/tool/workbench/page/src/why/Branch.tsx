import { Link } from "../parts/Link";
import type { RecordName, WhyNode } from "../types";
import { classes } from "../words";

type Props = { node: WhyNode; onRecord: (record: RecordName) => void; onTotal: (total: number, label: string) => void };

/** A line of a Why, and all below it. */
export function Branch({ node, onRecord, onTotal }: Props) {
  const { label, value, note, failure, record, field, total, children } = node;
  return (
    <li>
      <div class={classes("node", node.part && "share")}>
        <span class="label">
          {record && (
            <button type="button" class="link" onClick={() => onRecord(record)}>
              {label}
            </button>
          )}
          {field && <Link to={{ rules: field, find: label }}>{label}</Link>}
          {!record && !field && label}
        </span>
        <span class="figure">{failure ? "fails" : value?.text}</span>
        {note && (
          <small>
            {total ? (
              <button type="button" class="link" title="List these records" onClick={() => onTotal(total, label)}>
                {note}
              </button>
            ) : (
              note
            )}
          </small>
        )}
        {failure && !children.some((child) => child.failure === failure) && <small class="failure">{failure}</small>}
      </div>
      {children.length > 0 && (
        <ul>
          {children.map((child, i) => (
            <Branch key={i} node={child} onRecord={onRecord} onTotal={onTotal} />
          ))}
        </ul>
      )}
    </li>
  );
}
