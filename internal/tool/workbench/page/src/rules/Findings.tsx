import type { Audit } from "../types";
import { counted } from "../words";
import { useWorkbench } from "../workbench";

export function Findings({ audit }: { audit: Audit }) {
  const { address } = useWorkbench();
  return (
    <ul class="findings" aria-label="Findings">
      {audit.noRule > 0 && <li class="failure">No rule fits {counted(audit.noRule, "record")}.</li>}
      {audit.tied > 0 && <li class="failure">Rules tie for {counted(audit.tied, "record")}.</li>}
      {address.whatIf.length > 0 && <li>The counts and findings are those without the what-if.</li>}
      {audit.findings.map((finding) => (
        <li key={finding}>{finding}</li>
      ))}
    </ul>
  );
}
