import { isSame } from "../command";
import type { Axis, Measure, Model } from "../types";

/** A line of a list to pick from. */
export type Choice = { group: string; text: string; source: string };

function measureText(measure: Measure): string {
  return measure.kind === "count" ? `Number of ${measure.name}` : measure.name;
}

export function measureChoices(model: Model): Choice[] {
  return model.measures.map((measure) => ({
    group: measure.records ? `Totals of ${measure.records}` : "Measures",
    text: measureText(measure),
    source: measure.source,
  }));
}

export function fieldChoices(model: Model, listed: string): Choice[] {
  const fields = model.records.find((records) => records.name === listed)?.fields ?? [];
  return fields.map((name) => ({ group: `Fields of ${listed}`, text: name, source: fieldSource(model, listed, name) }));
}

/** A field that is no axis may have the name of a clause, so it goes with that of its records. */
export function fieldSource(model: Model, listed: string, name: string): string {
  return findAxis(model, name) ? name : `${listed}.${name}`;
}

const axisGroups: [string, Axis["type"][]][] = [
  ["Categories", ["text", "logical"]],
  ["Dates", ["date"]],
  ["Numbers", ["number"]],
];

function grouped(axes: Axis[]): Choice[] {
  return axisGroups.flatMap(([group, types]) =>
    axes.filter((axis) => types.includes(axis.type)).map((axis) => ({ group, text: axis.label, source: axis.name })),
  );
}

export function axisChoices(model: Model): Choice[] {
  return grouped(model.axes.filter((axis) => !axis.filterOnly));
}

export function filterChoices(model: Model): Choice[] {
  return grouped(model.axes);
}

export function without(choices: Choice[], taken: (string | undefined)[]): Choice[] {
  return choices.filter((choice) => !taken.some((source) => isSame(source, choice.source)));
}

export function findAxis(model: Model, name: string | undefined): Axis | undefined {
  return model.axes.find((axis) => isSame(axis.name, name));
}

export function axisText(model: Model, source: string): string {
  return findAxis(model, source)?.label ?? source;
}

/** A column's heading, if it is written with one, or else its source. */
export function columnText(model: Model, source: string): string {
  const measure = model.measures.find((each) => each.kind === "count" && each.source === source);
  const heading = /^(?:(\w+)|"([^"]*)")\s*=/.exec(source);
  return measure ? measureText(measure) : (heading?.[1] ?? heading?.[2] ?? source);
}
