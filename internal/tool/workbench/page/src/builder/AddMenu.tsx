import { ChoiceList } from "./ChoiceList";
import type { Choice } from "./choices";
import { Menu } from "./Menu";

type Props = { label: string; text?: string; choices: Choice[]; onPick: (source: string) => void };

export function AddMenu({ label, text = "+ Add", choices, onPick }: Props) {
  return (
    <Menu label={label} text={text}>
      {(close) => (
        <ChoiceList
          choices={choices}
          onPick={(source) => {
            close();
            onPick(source);
          }}
        />
      )}
    </Menu>
  );
}
