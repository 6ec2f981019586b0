import { useEffect, useState } from "preact/hooks";
import { type Answer, ask, isOutdated, problemOf, type Request } from "./api";
import type { Common, Problem, Routes } from "./types";
import { useWorkbench } from "./workbench";

type Outcome<Name extends keyof Routes> = {
  key?: string;
  answered?: { request: Request<Name> & Common; answer: Answer<Name> };
  problem?: Problem;
};

export type Asking<Name extends keyof Routes> = Omit<Outcome<Name>, "key"> & { loading: boolean };

/**
 * Asks the server, and again whenever the request, the model or the what-if changes.
 * While it is loading, the answer is the one before, which must be shown as out of date. After an error there is none.
 */
export function useAnswer<Name extends keyof Routes>(name: Name, request: Request<Name> & Partial<Common>): Asking<Name> {
  const key = JSON.stringify({ ...useWorkbench().common, ...request });
  const [outcome, setOutcome] = useState<Outcome<Name>>({});
  useEffect(() => {
    const stop = new AbortController();
    const sent: Request<Name> & Common = JSON.parse(key);
    ask(name, sent, stop.signal).then(
      (answer) => stop.signal.aborted || setOutcome({ key, answered: { request: sent, answer } }),
      (error: unknown) => stop.signal.aborted || isOutdated(error) || setOutcome({ key, problem: problemOf(error) }),
    );
    return () => stop.abort();
  }, [name, key]);
  const loading = outcome.key !== key;
  return { answered: outcome.answered, problem: loading ? undefined : outcome.problem, loading };
}
