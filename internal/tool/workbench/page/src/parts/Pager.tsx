import { marked } from "../words";

type Props = { offset: number; size: number; total: number; onMove: (offset: number) => void };

export function Pager({ offset, size, total, onMove }: Props) {
  if (total <= size && offset === 0) return null;
  const last = Math.max(Math.ceil(total / size) - 1, 0) * size;
  const step = (label: string, sign: string, to: number) => (
    <button type="button" aria-label={label} aria-disabled={to === offset} onClick={() => onMove(to)}>
      {sign}
    </button>
  );
  return (
    <nav class="pager" aria-label="Pages">
      <span>
        {marked(Math.min(offset + 1, total))}–{marked(Math.min(offset + size, total))} of {marked(total)}
      </span>
      {step("First page", "«", 0)}
      {step("Previous page", "‹", Math.max(offset - size, 0))}
      {step("Next page", "›", Math.min(offset + size, last))}
      {step("Last page", "»", last)}
    </nav>
  );
}
