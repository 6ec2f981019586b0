import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

type Props = { label: string; text: string; children: (close: () => void) => ComponentChildren };

const margin = 8;

/** A button, and the dialog that it opens below itself. The browser keeps the focus in that, and gives it back afterwards. */
export function Menu({ label, text, children }: Props) {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const box = dialog.current;
    if (!isOpen || !box || !button.current) return;
    box.showModal();
    const anchor = button.current.getBoundingClientRect();
    box.style.setProperty("--left", `${Math.max(Math.min(anchor.left, innerWidth - box.offsetWidth - margin), margin)}px`);
    box.style.setProperty("--top", `${anchor.bottom + margin / 2}px`);
  }, [isOpen]);

  const close = () => {
    dialog.current?.close();
    setOpen(false);
  };
  return (
    <>
      <button type="button" class="opener" ref={button} aria-label={label} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {text}
      </button>
      {isOpen && (
        <dialog
          class="menu"
          ref={dialog}
          aria-label={label}
          onClose={() => setOpen(false)}
          onKeyDown={(event) => onKey(event, close)}
          onClick={(event) => event.target === dialog.current && close()}
        >
          <div>{children(close)}</div>
        </dialog>
      )}
    </>
  );
}

/** Escape closes the menu, and the arrows move through its search box and its lines. */
function onKey(event: KeyboardEvent, close: () => void): void {
  if (event.key === "Escape") {
    event.preventDefault();
    close();
  }
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || !(event.currentTarget instanceof Element) || !(event.target instanceof HTMLElement)) return;
  event.preventDefault();
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>("input, .choices button")];
  stops[stops.indexOf(event.target) + step]?.focus();
}
