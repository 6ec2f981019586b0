/** A count with thousands marks, as the reports have them. */
export function marked(count: number): string {
  return count.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${marked(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Joins the names of those classes that apply. */
export function classes(...names: (string | false | undefined)[]): string | undefined {
  return names.filter(Boolean).join(" ") || undefined;
}
