// Tracker sources, each with its last sync.

import { call, get } from "./api.js";
import { button, failure, fill, h, quiet, section, table, warnings } from "./dom.js";
import { count, moment, spaced } from "./words.js";

export function sourcesSection(projectPath, sources) {
  if (!sources.length) {
    const reference = h("a", { href: "docs#/sources/put_source" }, "Add a source through the API");
    return section("Tracker sources", quiet("A dataset can follow GitHub, GitLab, Jira or Bugzilla by itself. ", reference, "."));
  }
  const rows = sources.map((source) => [
    [source.name, h("small", {}, `${spaced(source.tracker)}: ${source.project}`)],
    source.dataset,
    ...syncCells(`${projectPath}/sources/${source.name}`, source),
  ]);
  return section("Tracker sources", table("Sources", ["Source", "Dataset", "Last sync", ""], rows));
}

function syncCells(path, source) {
  const cell = h("div", { "aria-live": "polite" });
  let timer;

  function show({ last_sync: sync, paused, next_sync_at: next }) {
    const outcome = sync && `${sync.status} ${moment(sync.finished_at ?? sync.created_at)}`;
    fill(
      cell,
      outcome ?? "never",
      sync?.counted != null && `, ${count(sync.counted, "failure")} counted`,
      h("small", {}, paused ? "The schedule is paused." : `Next: ${moment(next)}`),
      sync?.error && h("p", { class: "error" }, sync.error),
      warnings(sync?.warnings ?? []),
    );
    clearTimeout(timer);
    if (sync && !sync.finished_at) timer = setTimeout(() => cell.isConnected && refresh(), 2000);
  }
  const refuse = (error) => fill(cell, failure(error));
  const refresh = () => get(path).then(show, refuse);

  show(source);
  return [cell, button("Sync now", () => call("POST", `${path}/syncs`).then(refresh, refuse))];
}
