import { Fragment } from "preact";
import { useState } from "preact/hooks";
import { Nothing } from "../parts/Nothing";
import { Search } from "../parts/Search";
import type { Choice } from "./choices";

/** A list with a search box, in which Enter picks the best that fits. */
export function ChoiceList({ choices, onPick }: { choices: Choice[]; onPick: (source: string) => void }) {
  const [search, setSearch] = useState("");
  const wanted = search.trim().toLowerCase();
  const found = choices.filter((choice) => choice.text.toLowerCase().includes(wanted));
  const best = found.find((choice) => choice.text.toLowerCase() === wanted) ?? found[0];
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (best) onPick(best.source);
      }}
    >
      <Search label="Search" text={search} onSearch={setSearch} />
      <div class="choices">
        {found.map((choice, i) => (
          <Fragment key={choice.source}>
            {choice.group !== found[i - 1]?.group && <h3>{choice.group}</h3>}
            <button type="button" class={wanted && choice === best ? "best" : undefined} onClick={() => onPick(choice.source)}>
              {choice.text}
            </button>
          </Fragment>
        ))}
        {!best && <Nothing title={wanted ? "Nothing has that name" : "There is nothing more to add"} />}
      </div>
    </form>
  );
}
