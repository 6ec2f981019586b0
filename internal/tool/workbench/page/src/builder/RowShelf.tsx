import { Chip } from "../parts/Chip";
import type { View } from "../types";
import { marked } from "../words";
import { useWorkbench } from "../workbench";
import { AddMenu } from "./AddMenu";
import { axisChoices, axisText, type Choice, without } from "./choices";
import { type Edit, listedBy } from "./edit";
import { Shelf } from "./Shelf";

const tops: Choice[] = [5, 10, 100].map((count) => ({ group: "Keep only", text: `Top ${count}`, source: String(count) }));

export function RowShelf({ view, edit }: { view: View; edit: Edit }) {
  const { model } = useWorkbench();
  const { by } = view;
  const hasRows = by.length > 0 || listedBy(model, view) !== undefined;
  const choices = [...without(axisChoices(model), [...by, view.across]), ...(hasRows ? tops : [])];
  const pick = (source: string) => edit(tops.some((top) => top.source === source) ? { top: Number(source) } : { by: [...by, source] });
  return (
    <Shelf name="Rows">
      {by.map((source, i) => {
        const text = axisText(model, source);
        const moveUp = () => edit({ by: by.toSpliced(i, 1).toSpliced(i - 1, 0, source) });
        return (
          <Chip key={source} text={text} onRemove={() => edit({ by: by.toSpliced(i, 1) })}>
            {i > 0 && (
              <button type="button" class="sign" aria-label={`Group by ${text} first`} title={`Group by ${text} first`} onClick={moveUp}>
                ‹
              </button>
            )}
            <span>{text}</span>
          </Chip>
        );
      })}
      {view.if && <Chip text={`If ${view.if}`} onRemove={() => edit({ if: undefined })} />}
      {view.top && <Chip text={`Top ${marked(view.top)}`} onRemove={() => edit({ top: undefined })} />}
      <AddMenu label="Add rows" choices={choices} onPick={pick} />
    </Shelf>
  );
}
