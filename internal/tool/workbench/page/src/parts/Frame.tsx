import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { classes } from "../words";

type Props = { class?: string; box?: RefObject<HTMLDivElement | null>; children: ComponentChildren };

/** Scrolls a table. Its right edge fades while there is more, so that nobody takes a part of a figure for the whole. */
export function Frame({ class: name, box, children }: Props) {
  const own = useRef<HTMLDivElement>(null);
  const frame = box ?? own;
  const [hasMore, setHasMore] = useState(false);
  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = () => setHasMore(element.scrollLeft + element.clientWidth < element.scrollWidth - 1);
    const sizes = new ResizeObserver(measure);
    for (const each of [element, ...element.children]) sizes.observe(each);
    element.addEventListener("scroll", measure);
    return () => {
      sizes.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, [frame]);
  return (
    <div class={classes("frame", name, hasMore && "more")} ref={frame}>
      {children}
    </div>
  );
}
