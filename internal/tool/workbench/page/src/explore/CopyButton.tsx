import { useState } from "preact/hooks";

export function CopyButton({ text }: { text: string }) {
  const [label, setLabel] = useState("Copy");
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setLabel("Copied");
    } catch {
      setLabel("Not allowed");
    }
    setTimeout(() => setLabel("Copy"), 1500);
  }
  return (
    <button type="button" class="quiet" aria-live="polite" onClick={copy}>
      {label}
    </button>
  );
}
