// Calls to the server that this file came from.

export const root = new URL("../../../", import.meta.url);

const MOST_TRIES = 60;

export class ApiError extends Error {}

/** No word came from Glyphmap itself, so the request may or may not have been carried out. */
export class NoAnswerError extends ApiError {}

/** Fires "begin" when a request has to wait for a busy server, and "end" when it is through. */
export const waiting = new EventTarget();
export const WAITING = "The server is busy. Waiting for our turn…";

let workspace;

/** Another tab may point the cookie at another workspace, so each request names this tab's. */
export function keepTo(id) {
  workspace = id;
}

/** For a picture, whose request cannot have a header. */
export const pictureAddress = (path, query) => address(path, { ...query, workspace });

function address(path, query = {}) {
  const url = new URL(`api/v1/${path}`, root);
  url.search = new URLSearchParams(query);
  return url.href;
}

/**
 * Resolves to the Response, or rejects with a message that is fit to show. After `patience`
 * milliseconds, silence counts as no answer.
 */
export async function send(method, path, options = {}) {
  const { query, body, key, credentials, signal, isPatient, keepalive, patience } = options;
  const isJson = body && !(body instanceof FormData);
  const headers = {
    ...(isJson && { "Content-Type": "application/json" }),
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(workspace && { "Glyphmap-Workspace": workspace }),
  };
  const request = {
    method,
    headers,
    credentials,
    keepalive,
    signal: patience ? AbortSignal.timeout(patience) : signal,
    body: isJson ? JSON.stringify(body) : body,
  };
  const response = await fetchInTurn(address(path, query), request, isPatient).catch(() => {
    signal?.throwIfAborted();
    throw new NoAnswerError("The server could not be reached. Try again.");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => null);
  if (reply?.error?.message)
    throw Object.assign(new ApiError(reply.error.message), { status: response.status });
  if (response.status === 413) throw new ApiError("It is too large for the server's proxy.");
  throw new NoAnswerError(`The server answered ${response.status}.`);
}

/** A busy server has done nothing, and says when to come back. So does one that limits a rate. */
async function fetchInTurn(url, request, isPatient) {
  for (let tries = 1; ; tries++) {
    const response = await fetch(url, request);
    const mayWait = response.status === 503 || (isPatient && response.status === 429);
    const seconds = mayWait && Number(response.headers.get("Retry-After"));
    if (!seconds || tries === MOST_TRIES) {
      if (tries > 1) waiting.dispatchEvent(new Event("end"));
      return response;
    }
    waiting.dispatchEvent(new Event("begin"));
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}

export async function call(method, path, options) {
  const response = await send(method, path, options);
  if (response.status === 204) return null;
  return response.json().catch(() => {
    options?.signal?.throwIfAborted();
    throw new NoAnswerError("The server's answer was cut off. Try again.");
  });
}

/** Posts for a reply of JSON Lines, and gives each as it comes. A lost connection just ends them. */
export async function* jsonLines(path, options) {
  const reply = await send("POST", path, options);
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  try {
    for (let rest = ""; ;) {
      const { value, done } = await reader.read().catch(() => ({ done: true }));
      if (done) return;
      const whole = value.split("\n");
      whole[0] = rest + whole[0];
      rest = whole.pop();
      for (const line of whole) yield JSON.parse(line);
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

export const get = (path, query) => call("GET", path, { query });
export const post = (path, body) => call("POST", path, { body });
export const put = (path, body) => call("PUT", path, { body });
export const patch = (path, body, query) => call("PATCH", path, { body, query });
export const remove = (path, query) => call("DELETE", path, { query });

/** A body of `fields` and either strokes or a picture file. */
export function withInk(ink, fields) {
  if (!(ink instanceof Blob)) return { strokes: ink, ...fields };
  const form = new FormData();
  form.append("file", ink);
  for (const [name, value] of Object.entries(fields))
    if (value !== undefined)
      form.append(name, Array.isArray(value) ? JSON.stringify(value) : value);
  return form;
}

/** Makes a function that gives a request's signal, and aborts the request before. */
export function superseding() {
  let controller;
  return () => {
    controller?.abort();
    return (controller = new AbortController()).signal;
  };
}

/** Makes a function that awaits a reply, but gives null if it has been called again since. */
export function newestOnly() {
  let newest = 0;
  return async (reply) => {
    const turn = ++newest;
    try {
      const value = await reply;
      return turn === newest ? value : null;
    } catch (error) {
      if (turn === newest) throw error;
      return null;
    }
  };
}
