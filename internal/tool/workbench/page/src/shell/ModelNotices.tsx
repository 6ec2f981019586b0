import { ProblemNote } from "../parts/ProblemNote";
import type { Problem } from "../types";
import { counted } from "../words";
import { useWorkbench } from "../workbench";

/** What is amiss with the server or with the program's last run. */
export function ModelNotices({ lost }: { lost?: Problem }) {
  const { error, loaded, warnings } = useWorkbench().model;
  const title = loaded
    ? "The program now has an error. The figures below are from its last good run."
    : "The program has an error. It runs again as soon as you save a change.";
  return (
    <>
      {lost && <ProblemNote problem={lost} title="The figures on this page no longer follow the files." />}
      {error && <ProblemNote problem={error} title={title} />}
      {warnings.length > 0 && (
        <details class="notice warn">
          <summary>The program gave {counted(warnings.length, "warning")}</summary>
          <pre>{warnings.join("\n")}</pre>
        </details>
      )}
    </>
  );
}
