import type { ComponentChildren } from "preact";

type Props = { text: string; onRemove?: () => void; children?: ComponentChildren };

/** One thing that has been picked. It shows its text, unless it has children. */
export function Chip({ text, onRemove, children }: Props) {
  return (
    <span class="chip">
      {children ?? <span title={text}>{text}</span>}
      {onRemove && (
        <button type="button" class="sign" aria-label={`Remove ${text}`} onClick={onRemove}>
          ×
        </button>
      )}
    </span>
  );
}
