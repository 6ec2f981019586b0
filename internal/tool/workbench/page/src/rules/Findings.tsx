import type { Audit } from "../types";
import { counted } from "../words";

export function Findings({ audit }: { audit: Audit }) {
  return (
    <ul class="findings" aria-label="Findings">
      {audit.noRule > 0 && <li class="failure">No rule fits {counted(audit.noRule, "record")}.</li>}
      {audit.tied > 0 && <li class="failure">Rules tie for {counted(audit.tied, "record")}.</li>}
      {audit.findings.map((finding) => (
        <li key={finding}>{finding}</li>
      ))}
    </ul>
  );
}
