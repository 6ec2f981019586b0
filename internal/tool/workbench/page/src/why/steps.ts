import type { Cell, Reach, RecordName } from "../types";

/** What the panel shows. Each step leads to the next: a figure's tree, a Total's records, one record. */
export type Step = { kind: "tree"; cell: Cell } | RecordsStep | { kind: "record"; record: RecordName };

export type RecordsStep = { kind: "records"; cell: Cell; reach: Reach; total: number; label: string };

export const stepNames: Record<Step["kind"], string> = { tree: "Why", records: "Records", record: "Record" };
