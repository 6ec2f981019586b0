import { Link } from "../parts/Link";
import { counted, marked } from "../words";
import { useWorkbench } from "../workbench";

/** The program's views and records, or its rule tables. */
export function Sidebar() {
  const { model, address, command } = useWorkbench();
  if (address.rules) {
    return (
      <nav class="sidebar" aria-label="Rule tables">
        <h2>Rule tables</h2>
        {model.rules.map(({ field, count }) => (
          <Link key={field} to={{ rules: field }} current={field === address.rules}>
            {field} <small>{counted(count, "rule")}</small>
          </Link>
        ))}
      </nav>
    );
  }
  const views = model.views.filter((view) => !model.records.some(({ list }) => list === view.command));
  return (
    <nav class="sidebar" aria-label="Views">
      {views.length > 0 && <h2>Views</h2>}
      {views.map((view, i) => (
        <Link key={i} to={{ command: view.command }} current={view.command === command}>
          {view.title}
        </Link>
      ))}
      {model.records.length > 0 && <h2>Records</h2>}
      {model.records.map(({ name, count, list }) => (
        <Link key={name} to={{ command: list }} current={list === command}>
          {name} <small>{marked(count)}</small>
        </Link>
      ))}
    </nav>
  );
}
