// One job's models: the two that lead, their curves, and every ranking beside the criteria.

import { Card, Choice, Empty, Loaded, Warnings } from "../../components/basics.js";
import { Action, AMOUNT, Field, Form, Tick } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { all, download } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { useOption } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { capital, number, spaced, toggled, unitOf } from "../../lib/words.js";
import { ModelCharts } from "./model-charts.js";

function Parameters({ fit, formula }) {
  const value = ([name, estimate]) => {
    const interval = fit.uncertainty.parameters[name];
    return html`<div>${name} = ${number(estimate)}${interval && ` (95%: ${number(interval.lower)} to ${number(interval.upper)})`}</div>`;
  };
  return html`
    <details>
      <summary>Parameters</summary>
      <div>${formula}</div>
      ${Object.entries(fit.parameters).map(value)}
      ${fit.uncertainty.reason}
      <${Warnings} list=${fit.warnings} />
    </details>`;
}

function rankColumn({ method, score_name, entries, excluded }) {
  const entry = (fit) => entries.find(({ model }) => model === fit.model);
  const why = (fit) => excluded.find(({ model }) => model === fit.model)?.reason;
  return {
    title: `${capital(spaced(method))} rank`,
    hint: `Below each rank is its ${spaced(score_name)}`,
    align: "number",
    sort: (fit) => entry(fit)?.rank,
    cell: (fit) =>
      html`<span title=${why(fit)}>${number(entry(fit)?.rank)}</span>${entry(fit) && html`<small title=${spaced(score_name)}>${number(entry(fit).score, 4)}</small>`}`,
  };
}

function Leaders({ fits, best, predictive, dataset, horizon, setHorizon }) {
  const nameOf = (model) => fits.find((fit) => fit.model === model)?.name ?? "–";
  return html`
    <${Card} title="Which model?">
      <dl class="stats">
        <div><dt>Fits best</dt><dd>${nameOf(best)}</dd></div>
        <div><dt>Should predict best</dt><dd>${nameOf(predictive?.entries[0]?.model)}</dd></div>
      </dl>
      <p>${predictive ? predictive.summary : "This job made no forecast, so nothing says which model should predict best."}</p>
      <${Warnings} list=${predictive?.warnings} />
      ${
        predictive &&
        html`<${Form} actions=${{ "Rank again": (values) => setHorizon(values.horizon ?? null) }}>
          <${Field} name="horizon" label="How far ahead (${unitOf(dataset)})" ...${AMOUNT} min="0.001" initial=${horizon} placeholder="several horizons" />
        <//>`
      }
    <//>`;
}

function Results({ base, dataset, job, horizon, setHorizon, loaded: [fits, stored, asked, models, criteria] }) {
  const predictive = asked[0] ?? stored.find(({ method }) => method === "predictive");
  const [first, ...others] = stored.filter(({ method }) => method !== "predictive");
  const rankings = [first, predictive, ...others].filter(Boolean);
  const leaders = [first, predictive].map((ranking) => ranking?.entries[0]?.model).filter(Boolean);
  // A leader is listed even where a simpler model has its curve so far, since they may part in the future.
  const isListed = (fit) => !fit.same_curve_as || leaders.includes(fit.model);
  const runnersUp = first.entries.filter(isListed).map((entry) => entry.model);
  const [ticked, setTicked] = useOption("models", [...new Set([...leaders, ...runnersUp])].slice(0, 3).join(","));
  const [columnIds, setColumnIds] = useOption("criteria", "rmse,r_squared,aic");
  const [which, setWhich] = useOption("show", "distinct");
  const [drawn, shown] = [ticked, columnIds].map((list) => list.split(",").filter(Boolean));
  if (!fits.some((fit) => fit.status === "fitted"))
    return html`<${Empty} title="No model could be fitted"><p>${fits[0].reason}</p><//>`;

  const simplest = (fit) => fit.same_curve_as ?? fit.model;
  const twins = (fit) =>
    fits.filter((each) => each !== fit && simplest(each) === simplest(fit)).map(({ name }) => name);
  function heading(fit) {
    if (fit.status !== "fitted") return html`${fit.name}<small>${fit.reason}</small>`;
    return html`
      <${Tick} label=${fit.name} checked=${drawn.includes(fit.model)} onChange=${() => setTicked(toggled(drawn, fit.model) || ",")} />
      ${twins(fit).length > 0 && html`<small>So far, the same curve as ${twins(fit).join(", ")}</small>`}
      <${Parameters} fit=${fit} formula=${models.find(({ id }) => id === fit.model.split(".")[0]).formula} />`;
  }
  const criterion = ({ id, name }) => ({
    title: id,
    hint: name,
    align: "number",
    sort: (fit) => fit.criteria[id],
    cell: (fit) => number(fit.criteria[id], 4),
  });
  const total = (fit) =>
    fit.status !== "fitted" ? "–" : fit.expected_total == null ? "no bound" : number(Math.round(fit.expected_total));
  const columns = [
    { title: "Model", sort: (fit) => fit.name, cell: heading },
    ...rankings.map(rankColumn),
    ...criteria.filter(({ id }) => shown.includes(id)).map(criterion),
    { title: "Expected total", align: "number", sort: (fit) => fit.expected_total, cell: total },
  ];
  const offer = (label, from, name, query) =>
    html`<${Action} act=${() => download(from, `${dataset.name}-${name}.csv`, query)}>${label}<//>`;
  const folding = html`<${Choice} label="Models to list" choices=${{ distinct: "Distinct curves", all: `All ${fits.length}` }} value=${which} onChange=${setWhich} />`;
  return html`
    <${Leaders} fits=${fits} best=${first.entries[0]?.model} predictive=${predictive} dataset=${dataset} horizon=${horizon} setHorizon=${setHorizon} />
    <${ModelCharts} path="${base}/jobs/${job.id}" dataset=${dataset} models=${drawn} until=${predictive?.until} />
    <${Card} title="Rankings" actions=${folding}
      note="Rank 1 is best, with its score below it. A tick draws the model. A close fit to the past need not forecast well, so the forecast does not rest on the winner.">
      <${Warnings} list=${[...(first.stale ? [{ message: `These are of version ${job.dataset_version} of the data. Fit again for the newest.` }] : []), ...first.warnings]} />
      <${Table} label="Models" kind="models" columns=${columns} sortedBy=${columns[1].title} keyOf=${(fit) => fit.model}
        rows=${fits.filter((fit) => which === "all" || isListed(fit))} />
      <details>
        <summary>Choose the criteria to show</summary>
        <div class="ticks">${criteria.map(({ id, name }) => html`<${Tick} label=${name} checked=${shown.includes(id)} onChange=${() => setColumnIds(toggled(shown, id) || ",")} />`)}</div>
      </details>
      <div class="row">${offer("Fits as CSV", `${base}/jobs/${job.id}/fits.csv`, "fits")}${offer("Rankings as CSV", `${base}/rankings.csv`, "rankings", { job: job.id, horizon: horizon || null })}</div>
    <//>`;
}

export function JobModels({ base, dataset, job }) {
  const [horizon, setHorizon] = useOption("horizon");
  const state = useLoad(
    () =>
      Promise.all([
        all(`${base}/jobs/${job.id}/fits`),
        all(`${base}/rankings`, { job: job.id }),
        horizon ? all(`${base}/rankings`, { job: job.id, horizon }) : [],
        all("models"),
        all("criteria"),
      ]),
    [horizon],
  );
  return html`<${Loaded} state=${state}>${(loaded) => html`<${Results} base=${base} dataset=${dataset} job=${job} horizon=${horizon} setHorizon=${setHorizon} loaded=${loaded} />`}<//>`;
}
