// A dataset, its job under way, and its tabs.

import { Failure, Loaded, NotHere, Progress, Tabs } from "../../components/basics.js";
import { Action } from "../../components/forms.js";
import { call, get, pathOf } from "../../lib/api.js";
import { useAction, useLoad } from "../../lib/hooks.js";
import { useTitle } from "../../lib/titles.js";
import { html } from "../../lib/ui.js";
import { ago, day, extent, SCOPES } from "../../lib/words.js";
import { Answer } from "./answer.js";
import { Data } from "./data.js";
import { Effort } from "./effort.js";
import { Models } from "./models.js";
import { Questions } from "./questions.js";

const TABS = {
  "": { label: "Decision", View: Answer },
  questions: { label: "Questions", View: Questions },
  effort: { label: "Plan effort", View: Effort },
  models: { label: "Models", View: Models },
  data: { label: "Data", View: Data },
};

async function load(base, path, name) {
  // The unfinished are asked for first: a job that ends in between is seen twice rather than never.
  const { items: recent } = await get(`${base}/jobs`, { dataset: name, limit: 5 });
  const [dataset, origin, { items }] = await Promise.all([
    get(path),
    get(`${path}/origin`),
    get(`${base}/jobs`, { dataset: name, status: "succeeded", limit: 50 }),
  ]);
  const succeeded = items.toSorted((a, b) => b.dataset_version - a.dataset_version);
  const running = recent.find((job) => !job.finished_at);
  return {
    dataset,
    title: origin.title,
    succeeded,
    running,
    latest: recent[0],
    forecastJob: succeeded.find((job) => job.settings.forecast),
  };
}

function Scope({ path, dataset, reload }) {
  const change = useAction((scope) => call("PUT", `${path}/scope`, { json: { scope } }).then(reload));
  return html`
    <label class="scope">
      ${dataset.scope_assumed ? "Taken to be" : "Scope"}
      <select value=${dataset.scope} onChange=${(event) => change.run(event.target.value)}>
        ${Object.entries(SCOPES).map(([value, label]) => html`<option value=${value}>${label}</option>`)}
      </select>
    </label>
    <${Failure} error=${change.error} />`;
}

function JobState({ base, running, latest, reload }) {
  if (!running)
    return html`<${Failure} error=${latest?.status === "failed" && `The last job failed. ${latest.error} Start another under Models.`} />`;
  return html`
    <div class="card working">
      <${Progress} label=${running.status === "queued" ? "Waiting for a worker…" : "Fitting the models…"} value=${running.progress} />
      <${Action} act=${() => call("POST", `${base}/jobs/${running.id}/cancel`).then(reload)}>Cancel<//>
    </div>`;
}

export function DatasetPage({ project, name, tab }) {
  const base = pathOf("projects", project);
  const path = `${base}/${pathOf("datasets", name)}`;
  const state = useLoad(
    () => load(base, path, name),
    [],
    ({ running }) => (running ? 500 : 30_000),
  );
  useTitle(useLoad(() => get(base)).value?.title, project);
  useTitle(state.value?.title, project, name);
  const start = (settings) => call("POST", `${base}/jobs`, { json: { dataset: name, ...settings } }).then(state.reload);
  const View = Object.hasOwn(TABS, tab) ? TABS[tab].View : NotHere;

  function show(loaded) {
    const context = { ...loaded, project, base, path, start, reload: state.reload };
    return html`
      <div class="subtitle"><span>${extent(loaded.dataset)} · ${loaded.dataset.as_of && `counted to ${day(loaded.dataset.as_of)} · `}stored ${ago(loaded.dataset.created_at)}</span><${Scope} ...${context} /></div>
      <${Tabs} base=${[project, name]} tabs=${TABS} current=${tab} />
      <${JobState} ...${context} />
      <${View} ...${context} />`;
  }
  return html`<h1>${state.value?.title ?? name}</h1><${Loaded} state=${state}>${show}<//>`;
}
