import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { noPanel } from "../address";
import { useWorkbench } from "../workbench";
import { RecordCard } from "./RecordCard";
import { RecordList } from "./RecordList";
import { type Step, stepNames } from "./steps";
import { WhyTree } from "./WhyTree";

/** Explains the address's cell or record. Earlier steps stay as they were, for the way back. */
export function Panel() {
  const { address, command, go } = useWorkbench();
  const cell = address.cell && { ...address.cell, command };
  const [steps, setSteps] = useState<Step[]>(() => {
    if (cell) return [{ kind: "tree", cell }];
    return address.record ? [{ kind: "record", record: address.record }] : [];
  });
  const panel = useRef<HTMLElement>(null);
  const show = (next: Step[]) => {
    setSteps(next);
    panel.current?.focus();
  };
  const open = (step: Step) => show([...steps, step]);
  useLayoutEffect(() => panel.current?.focus(), []);

  function close(): void {
    go(noPanel);
    requestAnimationFrame(() => document.querySelector<HTMLElement>("[role=grid]")?.focus({ preventScroll: true }));
  }

  return (
    <aside class="panel" ref={panel} tabIndex={-1} aria-label="Why" onKeyDown={(event) => event.key === "Escape" && close()}>
      <nav aria-label="Steps">
        {steps.map((step, i) => (
          <button
            type="button"
            key={i}
            aria-current={i === steps.length - 1 ? "step" : undefined}
            onClick={() => show(steps.slice(0, i + 1))}
          >
            {stepNames[step.kind]}
          </button>
        ))}
        <button type="button" class="sign" aria-label="Close" onClick={close}>
          ×
        </button>
      </nav>
      {steps.map((step, i) => (
        <div class="step" key={i} hidden={i < steps.length - 1}>
          {step.kind === "tree" && <WhyTree cell={step.cell} onOpen={open} />}
          {step.kind === "records" && <RecordList step={step} onOpen={open} />}
          {step.kind === "record" && <RecordCard record={step.record} cell={cell} />}
        </div>
      ))}
    </aside>
  );
}
