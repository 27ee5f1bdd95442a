// Calls to the server that this file came from.

export const root = new URL("../../", import.meta.url);

export class ApiError extends Error {}

export function address(path, query = {}) {
  const url = new URL(`api/v1/${path}`, root);
  url.search = new URLSearchParams(query);
  return url.href;
}

/** Resolves to the Response, or rejects with a message that is fit to show. */
export async function send(method, path, { query, body, key, credentials } = {}) {
  const isJson = body && !(body instanceof FormData);
  const headers = {
    ...(isJson && { "Content-Type": "application/json" }),
    ...(key && { Authorization: `Bearer ${key}` }),
  };
  const request = { method, headers, credentials, body: isJson ? JSON.stringify(body) : body };
  const response = await fetch(address(path, query), request).catch(() => {
    throw new ApiError("The server could not be reached. Nothing here is lost: try again.");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => null);
  throw new ApiError(reply?.error?.message ?? `The server answered ${response.status}.`);
}

export async function call(method, path, options) {
  const response = await send(method, path, options);
  return response.status === 204 ? null : response.json();
}

export const get = (path, query) => call("GET", path, { query });
export const post = (path, body) => call("POST", path, { body });
export const put = (path, body) => call("PUT", path, { body });
export const patch = (path, body) => call("PATCH", path, { body });
export const remove = (path, query) => call("DELETE", path, { query });

/** A body of `fields` and either strokes or a picture file. */
export function withInk(ink, fields) {
  if (!(ink instanceof Blob)) return { strokes: ink, ...fields };
  const form = new FormData();
  form.append("file", ink);
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return form;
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
