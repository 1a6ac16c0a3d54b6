// Which release needs me?

import { Sparkline } from "../../charts/sparkline.js";
import { Choice, Empty, GateBadge, Loaded } from "../../components/basics.js";
import { Action } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { all, download } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { link, useOption } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { ago, day, duration, extent, figureAndRange, moment, reasonsOf, standing, unitOf } from "../../lib/words.js";

const TRENDS = {
  growth: "↘ Thinning out",
  decay: "↗ Rising",
  no_trend: "→ No clear trend",
  too_little_data: "Too early to say",
};
const GATE_ORDER = { fail: 0, undecided: 1, pass: 3 };

function estimate(words, note) {
  if (!words) return html`<span class="quiet">No forecast yet</span>`;
  const [figure, range] = figureAndRange(words);
  return html`<b class="figure">${figure}</b>${range && html`<span class="quiet"> (${range})</span>`}<small>${note}</small>`;
}

function freshness({
  updating,
  stale,
  warnings,
  kept_up: keptUp,
  synced_at: synced,
  as_of: asOf,
  changed_at: changed,
}) {
  if (updating) return html`<span class="pulse">Updating…</span>`;
  if (stale)
    return html`<span class="flag">⚠ ${keptUp ? "Out of date" : "Not kept up"}</span><small>${warnings[0]?.message}</small>`;
  if (asOf && !synced) return html`<span title="Stored ${moment(changed)}">As of ${day(asOf)}</span>`;
  return html`<span title=${moment(synced ?? changed)}>${synced ? "" : "Stored "}${ago(synced ?? changed)}</span>`;
}

const columnsOf = (project) => [
  {
    title: "Dataset",
    sort: (item) => item.dataset,
    cell: (item) =>
      html`<a href=${link(project, item.dataset)}>${item.dataset}</a><small>${extent(item)}</small><small>${standing(item.release)}</small>`,
  },
  {
    title: "Gate",
    sort: (item) => GATE_ORDER[item.gate],
    cell: (item) => html`<span title=${reasonsOf(item.gate_reasons)}><${GateBadge} decision=${item.gate} /></span>`,
  },
  {
    title: "History",
    cell: (item) => html`<${Sparkline} values=${item.sparkline} /><small>${TRENDS[item.trend]}</small>`,
  },
  {
    title: "Still to come",
    sort: (item) => item.further_failures && -item.further_failures.estimate,
    cell: (item) =>
      item.after_shipping
        ? estimate(item.in_words.after_shipping, `in its first ${item.after_shipping.weeks} weeks`)
        : estimate(item.in_words.further_failures, item.horizon && `in the next ${duration(item.horizon, item)}`),
  },
  {
    title: "Rate now",
    sort: (item) => item.risk && -item.risk,
    cell: (item) => estimate(item.in_words.failure_rate, `per ${unitOf(item)}`),
  },
  { title: "Data", cell: freshness },
];

function Headline({ project, items }) {
  const [first] = items;
  const named = html`<a href=${link(project, first.dataset)}>${first.dataset}</a>`;
  const others = items.filter((item) => item.gate === first.gate).length - 1;
  const [lead, detail] = {
    fail: [
      html`${named} misses its targets${others ? `, and so ${others > 1 ? "do" : "does"} ${others} more` : ""}.`,
      reasonsOf(first.gate_reasons),
    ],
    undecided: [html`Nothing fails, but ${named} is still undecided.`, reasonsOf(first.gate_reasons)],
    pass: ["Every dataset meets its targets.", "Nothing needs you now."],
  }[first.gate] ?? [
    first.risk && items.length > 1
      ? html`${named} may have the highest failure rate.`
      : html`Open ${named} for its forecast.`,
    html`<a href=${link(project, "~targets")}>Set targets</a>, and each dataset gets a gate that says whether it can ship.`,
  ];
  return html`<section class="card answer ${first.gate}"><p class="lead">${lead}</p><p class="quiet">${detail}</p></section>`;
}

export function Overview({ project, base }) {
  const state = useLoad(
    () => all(`${base}/overview`, { sort: "risk" }),
    [],
    (items) => (items.some((item) => item.updating) ? 1500 : 30_000),
  );
  const [gate, setGate] = useOption("gate", "all");
  const [search, setSearch] = useOption("search");

  function show(items) {
    if (!items.length) {
      return html`
        <${Empty} title="Add your first dataset">
          <p class="quiet">Any history of failures will do: counts per week, failure times, or an export of bugs.</p>
          <div class="row">
            <a class="button primary" href=${link(project, "~upload")}>Upload a file</a>
            <a class="button" href=${link(project, "~trackers", "~new")}>Connect a tracker</a>
          </div>
        <//>`;
    }
    const having = (decision) => items.filter((item) => decision === "all" || item.gate === decision);
    const labels = Object.entries({ all: "All", fail: "Fail", undecided: "Undecided", pass: "Pass" });
    const choices = Object.fromEntries(labels.map(([each, label]) => [each, `${label} ${having(each).length}`]));
    const rows = having(gate).filter((item) => item.dataset.toLowerCase().includes(search.toLowerCase()));
    return html`
      <${Headline} project=${project} items=${items.filter((item) => item.kept_up || !items[0].kept_up)} />
      <section class="card">
        <div class="toolbar">
          ${items.some((item) => item.gate) && html`<${Choice} label="Gate" choices=${choices} value=${gate} onChange=${setGate} />`}
          <input type="search" aria-label="Find a dataset" placeholder="Find a dataset" value=${search} onInput=${(event) => setSearch(event.target.value)} />
          <${Action} act=${() => download(`${base}/overview.csv`, `${project}-overview.csv`)}>CSV<//>
        </div>
        <${Table} label="Datasets, riskiest first" kind="overview stacked" columns=${columnsOf(project)} rows=${rows} keyOf=${(item) => item.dataset} />
        <p class="quiet small">${rows.length ? "Riskiest first. Ranges are 90% intervals." : "No dataset matches. Clear the search, or choose All."}</p>
      </section>`;
  }
  return html`<${Loaded} state=${state}>${show}<//>`;
}
