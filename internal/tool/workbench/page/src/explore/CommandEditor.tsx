import { EditorView } from "@codemirror/view";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { noPanel } from "../address";
import { useWorkbench } from "../workbench";
import { CopyButton } from "./CopyButton";
import { type EditorHost, showEditing } from "./editor";

/** The Show for what is on screen, to copy or to edit. */
export function CommandEditor() {
  const { model, command, go } = useWorkbench();
  const [text, setText] = useState(command);
  const run = (typed: string) => go({ command: typed.trim(), ...noPanel });
  const latest: EditorHost = { model, run, onEdit: setText };
  const host = useRef(latest);
  host.current = latest;

  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | null>(null);
  useLayoutEffect(() => {
    const view = new EditorView({ parent: parent.current ?? undefined, extensions: showEditing(() => host.current) });
    editor.current = view;
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => {
    const view = editor.current;
    if (view && view.state.doc.toString() !== command) view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: command } });
  }, [command]);

  return (
    <div class="command">
      <div ref={parent} />
      {text.trim() === command.trim() ? (
        <CopyButton text={command} />
      ) : (
        <button type="button" class="primary" onClick={() => run(text)}>
          Run
        </button>
      )}
    </div>
  );
}
