import { useState } from "preact/hooks";
import { noPanel } from "../address";
import { ask, problemOf } from "../api";
import type { AuditedRule, Change } from "../types";
import { useWorkbench } from "../workbench";

/** A rule's result. Another one, once the server has accepted it, joins the what-if; an empty one takes it out. */
export function ResultInput({ rule }: { rule: AuditedRule }) {
  const { address, common, go } = useWorkbench();
  const [draft, setDraft] = useState<string>();
  const [failure, setFailure] = useState<string>();
  const base = rule.result.data;
  const change = address.whatIf.find((each) => each.rule === rule.id && each.conditions === rule.conditions);

  function discard(): void {
    setDraft(undefined);
    setFailure(undefined);
  }

  async function commit(): Promise<void> {
    if (draft === undefined) return;
    const value = draft.trim();
    const own: Change[] = value === "" || value === base ? [] : [{ rule: rule.id, value, conditions: rule.conditions }];
    const joined = (others: Change[]) => [...others.filter((each) => each.rule !== rule.id), ...own];
    try {
      await ask("show", { ...common, whatIf: own, command: "Show 1" }); // the least question, just to have the result read
      go((now) => ({ whatIf: joined(now.whatIf), ...noPanel }));
      discard();
    } catch (error) {
      setFailure(problemOf(error).message);
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Enter") void commit();
    if (event.key === "Escape") discard();
  }

  return (
    <>
      {change && <s>{base}</s>}
      <input
        class={change ? "outcome changed" : "outcome"}
        aria-label={`Result of ${rule.place}`}
        aria-invalid={Boolean(failure)}
        value={draft ?? change?.value ?? base}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onFocus={(event) => event.currentTarget.select()}
        onBlur={commit}
        onKeyDown={onKeyDown}
      />
      {failure && (
        <small class="failure" role="alert">
          {failure}
        </small>
      )}
    </>
  );
}
