// The shapes of the API, which docs/workbench-api.md explains.

export type Value = { text: string; data: string; number?: number };
export type Key = { text: string; source: string; literal: string; indent?: number };
export type Problem = { message: string; detail?: string; file?: string; line?: number; column?: number };
export type Change = { rule: string; value: string; conditions: string };
export type RecordName = { records: string; number: number };
export type RecordPlace = RecordName & { origin: string };

export type Measure = { name: string; source: string; kind: "measure" | "field" | "count"; records?: string };
export type Axis = { name: string; label: string; type: "text" | "number" | "date" | "logical"; records: string[]; filterOnly?: boolean };
export type RuleTable = { field: string; files: string[]; count: number };
export type Model = {
  version: number;
  file: string;
  loaded: boolean;
  error?: Problem;
  warnings: string[];
  measures: Measure[];
  axes: Axis[];
  records: { name: string; count: number; fields: string[]; list: string }[];
  names: string[];
  views: { title: string; command: string }[];
  rules: RuleTable[];
};

export type ChartKind = "Bar" | "Line" | "Pie";
export type Order = { column: string; ascending?: boolean };
export type View = {
  columns: string[];
  by: string[];
  across?: string;
  where: string[];
  if?: string;
  sort: Order[];
  top?: number;
  totals?: boolean;
  noTotals?: boolean;
  chart?: ChartKind;
  title?: string;
};

export type Filter = { source: string; text: string; axis?: string; values?: Key[] };
export type Column = { name: string; column: number; across?: Key; isTotal?: boolean; isLabel?: boolean; sort?: string };
export type Row = {
  index: number;
  kind: "detail" | "others" | "subtotal" | "total";
  keys: Key[];
  hasBelow?: boolean;
  folded?: boolean;
  record?: RecordPlace;
  cells: (Value | null)[];
  base?: (Value | null)[];
  difference?: (Value | null)[];
};
export type Table = {
  title: string;
  where: string;
  view: View;
  filters: Filter[];
  listed?: string;
  axes: { name: string; label: string }[];
  columns: Column[];
  total: number;
  rows: Row[];
  footer?: Row;
  notes: string[];
  warnings: string[];
};
export type Fold = { depth: number; except: string[][] };

export type CellPlace = { row: number; column: number; base?: boolean };
export type Cell = CellPlace & { command: string };
export type Reach = { depth: number; rows: number };
export type WhyNode = {
  label: string;
  value: Value | null;
  failure?: string;
  note?: string;
  part?: "record" | "rule";
  total?: number;
  record?: RecordPlace;
  field?: string;
  omitted?: boolean;
  children: WhyNode[];
};
export type Why = { heading: string; value: Value | null; about: string[]; tree: WhyNode };
export type Records = {
  total: number;
  offset: number;
  term: string;
  fields: string[];
  rows: { record: RecordPlace; amount: Value | null; cells: (Value | null)[] }[];
};

export type Rule = { id: string; place: string; conditions: string; result: Value };
export type Contest = { field: string; winner: Rule | null; tie?: boolean; losers: Rule[] };
export type RecordRules = { record: RecordPlace; fields: { name: string; value: Value | null }[]; rules: Contest[] };
export type AuditedRule = Rule & { won: number; lost: number };
export type Audit = { total: number; offset: number; rules: AuditedRule[]; noRule: number; tied: number; findings: string[] };

export type Common = { version: number; whatIf: Change[] };
type Paged = { offset?: number; limit?: number };

/** What each route takes and gives. */
export type Routes = {
  show: { request: Paged & { command: string; fold?: Fold }; answer: Table };
  chart: { request: { command: string }; answer: { svg: string } };
  values: { request: Paged & { axis: string; search: string }; answer: { total: number; values: Key[] } };
  why: { request: Cell & Reach; answer: Why };
  records: { request: Cell & Reach & Paged & { total: number }; answer: Records };
  record: { request: RecordName & Partial<Cell>; answer: RecordRules };
  audit: { request: Paged & { field: string; search?: string }; answer: Audit };
};
