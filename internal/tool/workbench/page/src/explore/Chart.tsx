import { type ComponentChild, h } from "preact";
import { Answered } from "../parts/Answered";
import { Nothing } from "../parts/Nothing";
import { useAnswer } from "../useAnswer";

/** The chart that the Show's HTML report would have. */
export function Chart({ command }: { command: string }) {
  return (
    <Answered asking={useAnswer("chart", { command })}>
      {({ svg }, request) => (
        <>
          {svg ? (
            <div class="charts">{figureOf(svg)}</div>
          ) : (
            <Nothing title="Nothing to draw">A chart needs rows, and a column of figures.</Nothing>
          )}
          {svg && request.whatIf.length > 0 && <p class="aside">The chart has the new figures.</p>}
        </>
      )}
    </Answered>
  );
}

const tags = new Set("figure figcaption div p ul li i b span small svg g line rect circle path text title".split(" "));

// The markup is read as XML, which is inert, and rebuilt from known elements. Styles that are set so pass the content security policy.
function figureOf(markup: string): ComponentChild {
  const xml = `<div>${markup.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ")}</div>`;
  return [...new DOMParser().parseFromString(xml, "application/xml").documentElement.children].map(rebuilt);
}

function rebuilt(node: Node): ComponentChild {
  if (!(node instanceof Element)) return node.textContent;
  if (!tags.has(node.tagName)) return null;
  const attributes = Object.fromEntries([...node.attributes].map(({ name, value }) => [name, value]));
  return h(node.tagName, attributes, [...node.childNodes].map(rebuilt));
}
