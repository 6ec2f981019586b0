import type { ComponentChildren } from "preact";
import type { Answer, Request } from "../api";
import type { Common, Routes } from "../types";
import type { Asking } from "../useAnswer";
import { Loading } from "./Loading";
import { ProblemNote } from "./ProblemNote";

type Props<Name extends keyof Routes> = {
  asking: Asking<Name>;
  children: (answer: Answer<Name>, request: Request<Name> & Common) => ComponentChildren;
};

/** Shows an answer, its error, or that it is on its way. An answer that is being replaced fades. */
export function Answered<Name extends keyof Routes>({ asking, children }: Props<Name>) {
  const { answered, problem, loading } = asking;
  if (problem) return <ProblemNote problem={problem} />;
  if (!answered) return <Loading />;
  return (
    <div class="answer" aria-busy={loading}>
      {children(answered.answer, answered.request)}
    </div>
  );
}
