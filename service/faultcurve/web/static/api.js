// The public API. The key is kept only for this tab.

export const key = {
  get: () => sessionStorage.getItem("key"),
  set: (value) => (value ? sessionStorage.setItem("key", value) : sessionStorage.removeItem("key")),
};

export class Problem extends Error {
  constructor(status, { detail, readings }) {
    super(detail ?? `The service answered ${status}.`);
    Object.assign(this, { status, readings });
  }
}

export async function send(method, path, { query = {}, json, body } = {}) {
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null));
  const headers = key.get() ? { Authorization: `Bearer ${key.get()}` } : {};
  const reply = await fetch(`v1/${path}?${search}`, { method, headers, body: json ? JSON.stringify(json) : body }).catch(() => {
    throw new Error("The service did not answer. Is it running?");
  });
  if (!reply.ok) throw new Problem(reply.status, await reply.json().catch(() => ({})));
  return reply;
}

export const call = async (...parameters) => (await send(...parameters)).json();
export const get = (path, query) => call("GET", path, { query });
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

/** A plain link could not carry the key. */
export async function download(path, name, query) {
  const url = URL.createObjectURL(await (await send("GET", path, { query })).blob());
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
