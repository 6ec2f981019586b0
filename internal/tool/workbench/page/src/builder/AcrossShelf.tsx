import { Chip } from "../parts/Chip";
import type { View } from "../types";
import { useWorkbench } from "../workbench";
import { AddMenu } from "./AddMenu";
import { axisChoices, axisText, without } from "./choices";
import type { Edit } from "./edit";
import { Shelf } from "./Shelf";

export function AcrossShelf({ view, edit }: { view: View; edit: Edit }) {
  const { model } = useWorkbench();
  return (
    <Shelf name="Across">
      {view.across && <Chip text={axisText(model, view.across)} onRemove={() => edit({ across: undefined })} />}
      <AddMenu
        label="Choose what goes across"
        text={view.across && "Change"}
        choices={without(axisChoices(model), [...view.by, view.across])}
        onPick={(across) => edit({ across })}
      />
    </Shelf>
  );
}
