/** The cell that the keyboard is on: a row's place among those that show, and a slot. */
export type Cursor = { row: number; slot: number };

/** Where a key takes the cursor, if it is one that moves it. */
export function moved(cursor: Cursor, event: KeyboardEvent, last: Cursor, rowsInView: number): Cursor | undefined {
  const { row, slot } = cursor;
  const isFar = event.ctrlKey || event.metaKey;
  const targets: Record<string, Partial<Cursor>> = {
    ArrowUp: { row: isFar ? 0 : row - 1 },
    ArrowDown: { row: isFar ? last.row : row + 1 },
    ArrowLeft: { slot: isFar ? 0 : slot - 1 },
    ArrowRight: { slot: isFar ? last.slot : slot + 1 },
    PageUp: { row: row - rowsInView },
    PageDown: { row: row + rowsInView },
    Home: { row: 0 },
    End: { row: last.row },
  };
  if (event.altKey || !targets[event.key]) return undefined;
  const target = { ...cursor, ...targets[event.key] };
  const within = (place: number, most: number) => Math.max(Math.min(place, most), 0);
  return { row: within(target.row, last.row), slot: within(target.slot, last.slot) };
}
