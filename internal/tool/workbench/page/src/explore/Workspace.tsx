import { Builder } from "../builder/Builder";
import { CommandEditor } from "./CommandEditor";
import { Result } from "./Result";
import { useShow } from "./useShow";

/** One Show, three ways: as lists to pick from, as a command, and as its figures. */
export function Workspace() {
  const show = useShow();
  return (
    <>
      <section class="question" aria-label="What to show">
        <Builder show={show} />
        <CommandEditor />
      </section>
      <Result show={show} />
    </>
  );
}
