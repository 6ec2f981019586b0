import { useState } from "preact/hooks";
import { download, problemOf } from "../api";
import { useWorkbench } from "../workbench";

export function Downloads() {
  const { command, common } = useWorkbench();
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<{ command: string; message: string }>();

  async function save(format: "xlsx" | "csv"): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    setFailure(undefined);
    try {
      await download({ ...common, command, format });
    } catch (error) {
      setFailure({ command, message: problemOf(error).message });
    }
    setBusy(false);
  }

  return (
    <>
      <fieldset class="segments" aria-label="Download">
        <button type="button" aria-label="Download as Excel" aria-disabled={isBusy} onClick={() => save("xlsx")}>
          ↓ Excel
        </button>
        <button type="button" aria-label="Download as CSV" aria-disabled={isBusy} onClick={() => save("csv")}>
          ↓ CSV
        </button>
      </fieldset>
      {failure?.command === command && (
        <p class="failure" role="alert">
          {failure.message}
        </p>
      )}
    </>
  );
}
