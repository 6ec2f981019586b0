import { autocompletion, type Completion, closeCompletion, completeFromList } from "@codemirror/autocomplete";
import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, MatchDecorator, placeholder, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { Model } from "../types";

const keywords = "Show By Across Where If Sort Ascending Top Totals NoTotals Chart Title".split(" ");

const colouring = new MatchDecorator({
  regexp: new RegExp(`"[^"]*"|(?<![\\w.:])(?:${keywords.join("|")})(?![\\w.:=(])`, "gi"),
  decoration: ([text]) => Decoration.mark({ class: text.startsWith('"') ? "quoted" : "keyword" }),
});

const colours = ViewPlugin.define(
  (view) => ({
    marks: colouring.createDeco(view),
    update(update: ViewUpdate) {
      this.marks = colouring.updateDeco(update, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

function completions(model: Model): Completion[] {
  const details = new Map<string, string>();
  const add = (detail: string, names: string[]) => {
    for (const name of names) details.set(name, detail);
  };
  add("", [...keywords, "Bar", "Line", "Pie"]);
  add(
    "field",
    model.axes.map((axis) => axis.name),
  );
  add(
    "records",
    model.records.map((records) => records.name),
  );
  add("measure", model.names);
  return [...details].map(([label, detail]) => ({ label, detail }));
}

/** Left to itself, the browser gives text that replaces a coloured word an inline style, which the content security policy refuses. */
function typeOver(event: InputEvent, view: EditorView): boolean {
  if (event.inputType !== "insertText" || event.data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(event.data), { userEvent: "input.type" });
  return true;
}

export type EditorHost = { model: Model; run: (text: string) => void; onEdit: (text: string) => void };

/** An editor for one Show. Enter runs it, and Shift-Enter goes on over an indented line. */
export function showEditing(host: () => EditorHost): Extension {
  const run = (view: EditorView) => {
    closeCompletion(view);
    host().run(view.state.doc.toString());
    return true;
  };
  const goOn = (view: EditorView) => {
    view.dispatch(view.state.replaceSelection("\n  "));
    return true;
  };
  return [
    EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
    EditorView.contentAttributes.of({ "aria-label": "Show command" }),
    EditorView.lineWrapping,
    EditorView.updateListener.of((update) => update.docChanged && host().onEdit(update.state.doc.toString())),
    EditorView.domEventHandlers({ beforeinput: typeOver }),
    placeholder("Show …"),
    colours,
    history(),
    autocompletion({ override: [(context) => completeFromList(completions(host().model))(context)], selectOnOpen: false, icons: false }),
    keymap.of([{ key: "Enter", run, shift: goOn }, ...historyKeymap, ...standardKeymap]),
  ];
}
