import type { ComponentChildren } from "preact";
import type { Problem } from "../types";

type Props = { problem: Problem; title?: string; children?: ComponentChildren };

/** An error, with its place and the lines that the command line would print below it. */
export function ProblemNote({ problem, title, children }: Props) {
  const { message, detail, file, line } = problem;
  const place = file && file !== "request" ? `${file}:${line}` : undefined;
  const source = detail?.split("\n").slice(message.split("\n").length).join("\n").trimEnd();
  return (
    <div class="notice error" role="alert">
      {title && <strong>{title}</strong>}
      <p>
        {place && <code>{place}</code>} {message}
      </p>
      {source && <pre>{source}</pre>}
      {children}
    </div>
  );
}
