import type { Common, Model, Problem, Routes } from "./types";

export type Request<Name extends keyof Routes> = Routes[Name]["request"];
export type Answer<Name extends keyof Routes> = Routes[Name]["answer"];

class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly problem: Problem,
  ) {
    super(problem.message);
  }
}

export function problemOf(error: unknown): Problem {
  return error instanceof Refusal ? error.problem : { message: "The server does not answer. Is v4 serve still running?" };
}

/** Whether the model was run again before the request came. The page then hears of the new version, and asks anew. */
export function isOutdated(error: unknown): boolean {
  return error instanceof Refusal && error.status === 409;
}

async function send(path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`api/${path}`, { method: body ? "POST" : "GET", body: body && JSON.stringify(body), signal });
  if (response.ok) return response;
  const { error }: { error: Problem } = await response.json();
  throw new Refusal(response.status, error);
}

export async function ask<Name extends keyof Routes>(
  name: Name,
  request: Request<Name> & Common,
  signal?: AbortSignal,
): Promise<Answer<Name>> {
  return (await send(name, request, signal)).json();
}

export async function fetchModel(signal: AbortSignal): Promise<Model> {
  return (await send("model", undefined, signal)).json();
}

/** Returns the model's version, once it is another or the server has tired of waiting. */
export async function waitForVersion(known: number, signal: AbortSignal): Promise<number> {
  const answer: { version: number } = await (await send(`wait?version=${known}`, undefined, signal)).json();
  return answer.version;
}

export async function download(request: Common & { command: string; format: "xlsx" | "csv" }): Promise<void> {
  const response = await send("download", request);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = fileName(response.headers.get("Content-Disposition") ?? "") ?? `table.${request.format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function fileName(disposition: string): string | undefined {
  const encoded = /filename\*=utf-8''(.*)/.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="?([^"]*)/.exec(disposition)?.[1];
}
