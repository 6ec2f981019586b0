import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Answered } from "../parts/Answered";
import { Nothing } from "../parts/Nothing";
import { Pager } from "../parts/Pager";
import { Search } from "../parts/Search";
import type { Axis, Key } from "../types";
import { useAnswer } from "../useAnswer";
import { marked } from "../words";

const pageSize = 100;

type Props = { axis: Axis; initial: Key[]; onApply: (source: string) => void };

/** Picks values of an axis of any length: the server searches them, and sends a page at a time. */
export function ValuePicker({ axis, initial, onApply }: Props) {
  const [{ search, offset }, setPage] = useState({ search: "", offset: 0 });
  const [picked, setPicked] = useState(initial);
  const asking = useAnswer("values", { axis: axis.name, search, offset, limit: pageSize });
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.querySelector("input")?.focus(), []);

  const isPicked = (key: Key) => picked.some((other) => other.literal === key.literal);
  const toggle = (key: Key) => setPicked(isPicked(key) ? picked.filter((other) => other.literal !== key.literal) : [...picked, key]);
  const range = rangeOf(axis, picked);
  return (
    <form
      ref={form}
      onSubmit={(event) => {
        event.preventDefault();
        if (picked.length > 0) onApply(`${axis.name}:${picked.map((key) => key.literal).join(",")}`);
      }}
    >
      <Search label={`Search ${axis.label}`} text={search} onSearch={(text) => setPage({ search: text, offset: 0 })} />
      <Answered asking={asking}>
        {({ values, total }, request) => (
          <>
            <div class="choices" key={request.offset}>
              {values.map((key) => (
                <label key={key.source} style={{ "--indent": key.indent ?? 0 }}>
                  <input type="checkbox" checked={isPicked(key)} onChange={() => toggle(key)} />
                  {key.text}
                </label>
              ))}
              {total === 0 && <Nothing title="No value fits" />}
            </div>
            <Pager offset={request.offset ?? 0} size={pageSize} total={total} onMove={(to) => setPage({ search, offset: to })} />
          </>
        )}
      </Answered>
      <div class="actions">
        <span>{marked(picked.length)} picked</span>
        {picked.length > 0 && (
          <button type="button" class="quiet" onClick={() => setPicked([])}>
            Clear
          </button>
        )}
        <button type="submit" class="primary" disabled={picked.length === 0}>
          Apply
        </button>
        {range && (
          <button type="button" class="range" onClick={() => onApply(`${axis.name}:${range.from.literal}..${range.to.literal}`)}>
            All from {range.from.text} to {range.to.text}
          </button>
        )}
      </div>
    </form>
  );
}

/** Two dates or numbers can also stand for all between them. */
function rangeOf(axis: Axis, picked: Key[]): { from: Key; to: Key } | undefined {
  const [a, b] = picked;
  const isOrdered = axis.type === "date" || axis.type === "number";
  if (!isOrdered || !a || !b || picked.length > 2 || picked.some((key) => key.literal === "{missing}")) return undefined;
  const isAscending = axis.type === "number" ? Number(a.literal) < Number(b.literal) : a.text < b.text;
  return isAscending ? { from: a, to: b } : { from: b, to: a };
}
