import { noPanel } from "../address";
import { Chip } from "../parts/Chip";
import type { Change } from "../types";
import { useWorkbench } from "../workbench";

/** Says on every screen that the figures are not the files', and why. */
export function WhatIfBar() {
  const { address, go } = useWorkbench();
  const { whatIf } = address;
  if (whatIf.length === 0) return null;
  const set = (changes: Change[]) => go({ whatIf: changes, ...noPanel });
  return (
    <section class="what-if" aria-label="What-if">
      <strong>What if</strong>
      {whatIf.map((change, i) => (
        <Chip key={change.rule} text={`${change.rule} is ${change.value}`} onRemove={() => set(whatIf.toSpliced(i, 1))} />
      ))}
      <button type="button" class="quiet" onClick={() => set([])}>
        Reset
      </button>
    </section>
  );
}
