import { useEffect, useMemo } from "preact/hooks";
import { Link } from "../parts/Link";
import { useWorkbench } from "../workbench";

export function Header({ isLost }: { isLost: boolean }) {
  const { model, address } = useWorkbench();
  const firstRules = model.rules[0]?.field;
  const updated = useMemo(() => model.version > 1 && new Date().toLocaleTimeString(), [model.version]);
  useEffect(() => {
    document.title = `${model.file} · V4`;
  }, [model.file]);

  let state = updated ? `Updated ${updated}` : "Live";
  if (model.error) state = "Has an error";
  if (isLost) state = "Not connected";
  return (
    <header class="bar">
      <img src="icon.svg" alt="V4" width="26" height="26" />
      <strong>{model.file}</strong>
      <nav class="sheets" aria-label="Screens">
        <Link to={{ rules: undefined }} current={!address.rules}>
          Explore
        </Link>
        {firstRules && (
          <Link to={{ rules: address.rules ?? firstRules }} current={Boolean(address.rules)}>
            Rules
          </Link>
        )}
      </nav>
      <span class={isLost || model.error ? "live broken" : "live"} role="status" title="The model runs again when one of its files changes">
        <span>{state}</span>
      </span>
    </header>
  );
}
