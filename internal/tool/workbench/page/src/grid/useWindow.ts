import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/** In pixels, as grid.css has it. */
const rowHeight = 34;
/** Browsers limit an element's height. In a longer table, a pixel of the scroll bar stands for more. */
const mostHeight = 8_000_000;
/** The rows that are drawn beyond each edge. */
const spare = 20;

/** The rows to draw, the blank heights that stand for the others, and a way to bring a row into view. */
export type RowWindow = { first: number; end: number; above: number; below: number; rowsInView: number; reveal: (row: number) => void };

export function useWindow(frame: RefObject<HTMLElement | null>, count: number): RowWindow {
  const [{ scrolled, room }, setView] = useState({ scrolled: 0, room: innerHeight });
  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = () => {
      const fixed = [...element.querySelectorAll("thead, tfoot")].reduce((sum, part) => sum + part.clientHeight, 0);
      setView({ scrolled: element.scrollTop, room: element.clientHeight - fixed });
    };
    const sizes = new ResizeObserver(measure);
    sizes.observe(element);
    element.addEventListener("scroll", measure);
    return () => {
      sizes.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, [frame]);

  const full = count * rowHeight;
  const height = Math.min(full, mostHeight);
  const scale = full > height ? (full - room) / (height - room) : 1;
  const top = Math.max(Math.min(scrolled, height - room), 0);
  const position = top * scale;
  const first = Math.max(Math.floor(position / rowHeight) - spare, 0);
  const end = Math.min(Math.ceil((position + room) / rowHeight) + spare, count);
  const above = Math.max(top - (position - first * rowHeight), 0);
  const below = Math.max(height - above - (end - first) * rowHeight, 0);

  function reveal(row: number): void {
    const wanted = Math.min(Math.max(position, (row + 1) * rowHeight - room), row * rowHeight);
    if (frame.current && wanted !== position) frame.current.scrollTop = wanted / scale;
  }
  return { first, end, above, below, rowsInView: Math.max(Math.floor(room / rowHeight), 1), reveal };
}
