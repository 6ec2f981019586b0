import { useEffect, useMemo, useState } from "preact/hooks";
import type { CellPlace, Change, RecordName } from "./types";

/** What is on screen. It is kept after the # of the address, so that Back and bookmarks work. */
export type Address = {
  command?: string;
  /** The field whose rules are shown, in place of Explore. */
  rules?: string;
  /** What to look for among them at first. */
  find?: string;
  whatIf: Change[];
  /** What the panel at the side explains. */
  cell?: CellPlace;
  record?: RecordName;
};

/** Changes a part of the address. A function gets the address as it is by then. */
export type Go = (change: Partial<Address> | ((now: Address) => Partial<Address>), how?: "push" | "replace") => void;

/** The change that closes the panel. */
export const noPanel = { cell: undefined, record: undefined };

export function hashOf(address: Address): string {
  const { command, rules, find, whatIf, cell, record } = address;
  const query = new URLSearchParams();
  if (command) query.set("show", command);
  if (rules) query.set("rules", rules);
  if (rules && find) query.set("find", find);
  for (const change of whatIf) {
    query.append("rule", change.rule);
    query.append("when", change.conditions);
    query.append("gives", change.value);
  }
  if (cell) query.set(cell.base ? "whybase" : "why", `${cell.row}-${cell.column}`);
  if (record) query.set("record", `${record.records}-${record.number}`);
  return `#${query}`;
}

function addressOf(hash: string): Address {
  const query = new URLSearchParams(hash.slice(1));
  const conditions = query.getAll("when");
  const values = query.getAll("gives");
  const cell = /^(\d+)-(\d+)$/.exec(query.get("why") ?? query.get("whybase") ?? "");
  const record = /^(.+)-(\d+)$/.exec(query.get("record") ?? "");
  return {
    command: query.get("show") ?? undefined,
    rules: query.get("rules") ?? undefined,
    find: query.get("find") ?? undefined,
    whatIf: query.getAll("rule").map((rule, i) => ({ rule, conditions: conditions[i] ?? "", value: values[i] ?? "" })),
    cell: cell ? { row: Number(cell[1]), column: Number(cell[2]), base: query.has("whybase") } : undefined,
    record: record?.[1] ? { records: record[1], number: Number(record[2]) } : undefined,
  };
}

export function useAddress(): [Address, Go] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);

  const go: Go = (change, how = "push") => {
    const now = addressOf(location.hash);
    const next = hashOf({ ...now, ...(typeof change === "function" ? change(now) : change) });
    if (next === location.hash) return;
    history[how === "push" ? "pushState" : "replaceState"](null, "", next);
    setHash(location.hash);
  };
  return [useMemo(() => addressOf(hash), [hash]), go];
}
