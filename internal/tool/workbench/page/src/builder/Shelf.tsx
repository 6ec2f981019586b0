import type { ComponentChildren } from "preact";

export function Shelf({ name, children }: { name: string; children: ComponentChildren }) {
  return (
    <fieldset class="shelf">
      <legend>{name}</legend>
      <div>{children}</div>
    </fieldset>
  );
}
