import type { ComponentChildren } from "preact";

export function Nothing({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="nothing" role="status">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}
