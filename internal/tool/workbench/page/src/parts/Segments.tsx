type Props<Choice extends string> = { label: string; choices: readonly Choice[]; chosen: Choice; onChoose: (choice: Choice) => void };

/** A row of buttons, of which one is down. */
export function Segments<Choice extends string>({ label, choices, chosen, onChoose }: Props<Choice>) {
  return (
    <fieldset class="segments" aria-label={label}>
      {choices.map((choice) => (
        <button type="button" key={choice} aria-pressed={choice === chosen} onClick={() => onChoose(choice)}>
          {choice}
        </button>
      ))}
    </fieldset>
  );
}
