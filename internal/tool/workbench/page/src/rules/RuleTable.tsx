import { Frame } from "../parts/Frame";
import type { AuditedRule } from "../types";
import { marked } from "../words";
import { ResultInput } from "./ResultInput";

export function RuleTable({ field, rules }: { field: string; rules: AuditedRule[] }) {
  return (
    <Frame>
      <table aria-label={`Rules for ${field}`}>
        <thead>
          <tr>
            <th>Rule</th>
            <th>Conditions</th>
            <th class="r">{field.split(".").at(-1)}</th>
            <th class="r">Records won</th>
            <th class="r">Fitted but lost</th>
          </tr>
        </thead>
        <tbody>
          {rules.map((rule) => (
            <tr key={rule.id} class={rule.won === 0 ? "unused" : undefined}>
              <td>{rule.place}</td>
              <td class="conditions">{rule.conditions}</td>
              <td class="r">
                <ResultInput rule={rule} />
              </td>
              <td class="r">{marked(rule.won)}</td>
              <td class="r">{marked(rule.lost)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Frame>
  );
}
