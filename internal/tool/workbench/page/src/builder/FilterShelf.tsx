import { Chip } from "../parts/Chip";
import type { Filter, View } from "../types";
import { useWorkbench } from "../workbench";
import { filterChoices, findAxis, without } from "./choices";
import type { Edit } from "./edit";
import { Menu } from "./Menu";
import { NewFilter } from "./NewFilter";
import { Shelf } from "./Shelf";
import { ValuePicker } from "./ValuePicker";

export function FilterShelf({ view, filters, edit }: { view: View; filters: Filter[]; edit: Edit }) {
  const { model } = useWorkbench();
  const { where } = view;
  const own = where.map((source): Filter => filters.find((filter) => filter.source === source) ?? { source, text: source });
  const choices = without(
    filterChoices(model),
    own.map((filter) => filter.axis),
  );
  return (
    <Shelf name="Filters">
      {own.map((filter, i) => {
        const axis = findAxis(model, filter.axis);
        return (
          <Chip key={filter.axis ?? filter.source} text={filter.text} onRemove={() => edit({ where: where.toSpliced(i, 1) })}>
            {axis && (
              <Menu label={`Change ${filter.text}`} text={filter.text}>
                {(close) => (
                  <ValuePicker
                    axis={axis}
                    initial={filter.values ?? []}
                    onApply={(source) => {
                      close();
                      edit({ where: where.with(i, source) });
                    }}
                  />
                )}
              </Menu>
            )}
          </Chip>
        );
      })}
      <Menu label="Add a filter" text="+ Add">
        {(close) => (
          <NewFilter
            choices={choices}
            onApply={(source) => {
              close();
              edit({ where: [...where, source] });
            }}
          />
        )}
      </Menu>
    </Shelf>
  );
}
