// The public API. The browser is signed in by a cookie, which no script can read.

export class Problem extends Error {
  constructor(status, { detail, readings }) {
    super(detail ?? `The service answered ${status}.`);
    Object.assign(this, { status, readings });
  }
}

const saves = [];
/** When the oldest save that is under way began, if there is one. */
export const savingSince = () => saves[0];

function countSaves(change) {
  if (change > 0) saves.push(Date.now());
  else saves.shift();
  dispatchEvent(new Event("saving"));
}

/** A list in the query repeats its parameter. */
export async function send(method, path, { query = {}, json, body, headers } = {}) {
  const pairs = Object.entries(query).flatMap(([name, value]) => [value ?? []].flat().map((each) => [name, each]));
  const request = { method, headers, body: json ? JSON.stringify(json) : body };
  const isSaving = method !== "GET" && !query.dry_run;
  if (isSaving) countSaves(1);
  const reply = await fetch(`v1/${path}?${new URLSearchParams(pairs)}`, request)
    .catch(() => {
      throw new Error("The service did not answer. Check that it is running, then try again.");
    })
    .finally(() => isSaving && countSaves(-1));
  if (reply.status === 401) dispatchEvent(new Event("unauthorized"));
  if (!reply.ok) throw new Problem(reply.status, await reply.json().catch(() => ({})));
  return reply;
}

export const call = async (...parameters) => (await send(...parameters)).json();
export const get = (path, query) => call("GET", path, { query });
/** With the reply's ETag, by which a later request can say what was seen. */
export async function getTagged(path) {
  const reply = await send("GET", path);
  return { ...(await reply.json()), etag: reply.headers.get("ETag") };
}

export const pathOf = (...parts) => parts.map(encodeURIComponent).join("/");

export async function all(path, query = {}) {
  const items = [];
  let cursor = null;
  do {
    const page = await get(path, { ...query, cursor, limit: 1000 });
    items.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor);
  return items;
}

/** For what may rightly be absent. */
export function nullIfMissing(error) {
  if (error.status === 404) return null;
  throw error;
}

export async function signIn(key) {
  await send("POST", "session", { headers: { Authorization: `Bearer ${key}` } });
  dispatchEvent(new Event("signedin"));
}

/** Unlike a plain link, it reports a refusal. */
export async function download(path, name, query) {
  const url = URL.createObjectURL(await (await send("GET", path, { query })).blob());
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
