import { useEffect, useState } from "preact/hooks";
import { fetchModel, problemOf, waitForVersion } from "../api";
import type { Model, Problem } from "../types";

const retryMilliseconds = 2000;

/** The model, kept up to date, and why the server cannot be reached if it cannot. */
export function useLiveModel(): { model?: Model; lost?: Problem } {
  const [model, setModel] = useState<Model>();
  const [lost, setLost] = useState<Problem>();

  useEffect(() => {
    async function follow(signal: AbortSignal): Promise<void> {
      while (!signal.aborted) {
        try {
          const latest = await fetchModel(signal);
          setModel((known) => (known?.version === latest.version ? known : latest));
          setLost(undefined);
          // A browser has few connections to one server, so a hidden tab holds none.
          if (document.hidden) return;
          while ((await waitForVersion(latest.version, signal)) === latest.version);
        } catch (error) {
          if (signal.aborted) return;
          setLost(problemOf(error));
          await new Promise((resolve) => setTimeout(resolve, retryMilliseconds));
        }
      }
    }

    let stop: AbortController | undefined;
    const restart = () => {
      stop?.abort();
      stop = new AbortController();
      void follow(stop.signal);
    };
    restart();
    document.addEventListener("visibilitychange", restart);
    return () => {
      stop?.abort();
      document.removeEventListener("visibilitychange", restart);
    };
  }, []);

  return { model, lost };
}
