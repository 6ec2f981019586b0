import { useState } from "preact/hooks";
import { noPanel } from "../address";
import { commandOf, remember, viewOf } from "../command";
import { pageRows } from "../grid/useRows";
import type { Fold, Table, View } from "../types";
import { type Asking, useAnswer } from "../useAnswer";
import { useWorkbench } from "../workbench";

/** The Show on screen, and the ways to change it. */
export type Show = {
  asking: Asking<"show">;
  /** The last answer, which may be to an earlier command. */
  table?: Table;
  /** The command's clauses, if they are known. */
  view?: View;
  change: (view: View) => void;
  fold: Fold;
  setFold: (fold: Fold) => void;
};

export const unfolded: Fold = { depth: 0, except: [] };

export function useShow(): Show {
  const { command, go } = useWorkbench();
  // Groups stay folded for as long as the rows have the same axes.
  const [folding, setFolding] = useState<{ axes?: string; fold: Fold }>({ fold: unfolded });
  const axes = () => viewOf(command)?.by.join(" ");
  const fold = folding.axes === axes() ? folding.fold : unfolded;

  const asking = useAnswer("show", { command, fold, limit: pageRows });
  if (asking.answered) remember(asking.answered.request.command, asking.answered.answer.view);
  return {
    asking,
    table: asking.answered?.answer,
    view: viewOf(command),
    change: (view) => go({ command: commandOf(view), ...noPanel }),
    fold,
    setFold: (next) => setFolding({ axes: axes(), fold: next }),
  };
}
