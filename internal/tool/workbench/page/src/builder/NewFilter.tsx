import { useState } from "preact/hooks";
import { useWorkbench } from "../workbench";
import { ChoiceList } from "./ChoiceList";
import { type Choice, findAxis } from "./choices";
import { ValuePicker } from "./ValuePicker";

/** Asks for an axis, and then for its values. */
export function NewFilter({ choices, onApply }: { choices: Choice[]; onApply: (source: string) => void }) {
  const [name, setName] = useState<string>();
  const axis = findAxis(useWorkbench().model, name);
  return axis ? <ValuePicker axis={axis} initial={[]} onApply={onApply} /> : <ChoiceList choices={choices} onPick={setName} />;
}
