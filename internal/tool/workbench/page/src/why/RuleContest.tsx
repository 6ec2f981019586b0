import { Link } from "../parts/Link";
import type { Contest, Rule } from "../types";

/** The rule that gave a record a field, and those that fitted but lost. */
export function RuleContest({ contest }: { contest: Contest }) {
  const { field, winner, tie, losers } = contest;
  const line = (rule: Rule, outcome: "Won" | "Lost" | "Fits") => (
    <li key={rule.id} class={outcome === "Won" ? "won" : undefined}>
      <b>{outcome}</b>
      <span>
        <Link to={{ rules: field, find: rule.place }}>{rule.place}</Link>
        <small>{rule.conditions}</small>
      </span>
      <span class="figure">{rule.result.text}</span>
    </li>
  );
  return (
    <section class="contest">
      <h3>Rules for {field}</h3>
      {!winner && <p class="notice warn">{tie ? "The best of these rules tie, so none wins." : "No rule fits this record."}</p>}
      <ul>
        {winner && line(winner, "Won")}
        {losers.map((rule) => line(rule, tie ? "Fits" : "Lost"))}
      </ul>
    </section>
  );
}
