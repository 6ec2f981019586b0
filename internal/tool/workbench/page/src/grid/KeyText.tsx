import type { Row } from "../types";

type Props = { row: Row; before?: Row; index: number; folds: boolean };

/** A row's point on one axis. It is faint where it only repeats the row before. */
export function KeyText({ row, before, index, folds }: Props) {
  const key = row.keys[index];
  if (!key) return row.kind === "total" && index === 0 ? "Total" : null;
  const isLast = index === row.keys.length - 1;
  const repeats = !isLast && row.keys.slice(0, index + 1).every((own, i) => own.source === before?.keys[i]?.source);
  return (
    <span class={repeats ? "key repeats" : "key"} style={{ "--indent": key.indent ?? 0 }}>
      {folds && (
        <button
          type="button"
          class="fold"
          tabIndex={-1}
          aria-expanded={!row.folded}
          aria-label={`${row.folded ? "Unfold" : "Fold"} ${key.text}`}
        />
      )}
      {key.text}
      {isLast && row.kind === "subtotal" && !row.folded && " total"}
    </span>
  );
}
