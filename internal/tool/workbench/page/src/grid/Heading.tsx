import { isSame } from "../command";
import type { Order } from "../types";

type Props = {
  text: string;
  class?: string;
  colSpan?: number;
  rowSpan?: number;
  /** What follows Sort to order the rows by this column, if anything can. */
  sortBy?: string;
  startsAscending?: boolean;
  order?: Order;
  onSort: (sort: Order[]) => void;
};

/** A column's heading. Clicks sort one way, then the other, then not at all. */
export function Heading({ text, sortBy, startsAscending = false, order, onSort, ...cell }: Props) {
  if (!sortBy) return <th {...cell}>{text}</th>;
  const isSorted = isSame(order?.column, sortBy);
  const isAscending = Boolean(order?.ascending);
  let next: Order[] = [{ column: sortBy, ascending: startsAscending }];
  if (isSorted) next = isAscending === startsAscending ? [{ column: sortBy, ascending: !startsAscending }] : [];
  const direction = isAscending ? "ascending" : "descending";
  return (
    <th {...cell} aria-sort={isSorted ? direction : undefined}>
      <button type="button" title={`Sort by ${text}`} onClick={() => onSort(next)}>
        {text}
      </button>
    </th>
  );
}
