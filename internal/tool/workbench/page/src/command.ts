import type { View } from "./types";

// Only the server reads source. The page remembers the clauses of the commands that it has written, or been told of.
const known = new Map<string, View>();

export function viewOf(command: string): View | undefined {
  return known.get(command);
}

export function remember(command: string, view: View): void {
  known.set(command, view);
}

/** Writes the clauses as a Show. */
export function commandOf(view: View): string {
  const clause = (word: string, ...items: (string | number | undefined)[]) => (items[0] ? [word, ...items] : []);
  const command = [
    "Show",
    ...view.columns,
    ...clause("By", ...view.by),
    ...clause("Across", view.across),
    ...clause("Where", ...view.where),
    ...clause("If", view.if),
    ...clause("Sort", ...view.sort.map((order) => (order.ascending ? `${order.column} Ascending` : order.column))),
    ...clause("Top", view.top),
    ...(view.totals ? ["Totals"] : []),
    ...(view.noTotals ? ["NoTotals"] : []),
    ...clause("Chart", view.chart),
    ...clause("Title", view.title),
  ].join(" ");
  remember(command, view);
  return command;
}

/** Names in V4 are the same in any case. */
export function isSame(a: string | undefined, b: string | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}
