// A dataset's line in the overview.
import { Sparkline } from "../../charts/sparkline.js";
import { GateBadge } from "../../components/basics.js";
import { link } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { ago, day, duration, extent, figureAndRange, moment, standing, unitOf, withDays } from "../../lib/words.js";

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

export function freshness({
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
    return html`<span class="flag">⚠ ${keptUp ? "Out of date" : "Not kept up"}</span><small>${withDays(warnings[0]?.message ?? "")}</small>`;
  if (asOf && !synced) return html`<span title="Stored ${moment(changed)}">As of ${day(asOf)}</span>`;
  return html`<span title=${moment(synced ?? changed)}>${synced ? "" : "Stored "}${ago(synced ?? changed)}</span>`;
}

/** A release's targets say nothing of a whole tracker. */
export const verdictOf = (item) => (item.beside_releases && !item.own_targets ? null : item.gate);

const STANDS = { pass: "meets its targets", fail: "misses its targets", undecided: "is undecided" };
export const stands = (item) =>
  verdictOf(item) === "pass" && item.far_from_shipping ? "is on track so far" : STANDS[verdictOf(item)];

export const isNeedy = (item) => ["fail", "undecided"].includes(item.gate);

// Until its first job ends, a dataset has no verdict even if it has targets.
export const verdict = (item) =>
  (item.job || item.gate) &&
  html`<span title=${verdictOf(item) && item.gate_in_words.join(" ")}><${GateBadge} decision=${verdictOf(item)} early=${item.far_from_shipping} /></span>`;

export const toCome = (item) =>
  item.after_shipping
    ? estimate(item.in_words.after_shipping, `in its first ${item.after_shipping.weeks} weeks`)
    : estimate(item.in_words.further_failures, item.horizon && `in the next ${duration(item.horizon, item)}`);

export const columnsOf = (project) => [
  {
    title: "Dataset",
    sort: (item) => item.title,
    cell: (item) =>
      html`<a href=${link(project, item.dataset)}>${item.title}</a><small>${extent(item)}</small><small>${standing(item.release)}</small>`,
  },
  {
    title: "Verdict",
    sort: (item) => GATE_ORDER[verdictOf(item)],
    cell: (item) => verdict(item),
  },
  {
    title: "History",
    cell: (item) => html`<${Sparkline} values=${item.sparkline} /><small>${TRENDS[item.trend]}</small>`,
  },
  {
    title: "Still to come",
    sort: (item) => item.further_failures && -item.further_failures.estimate,
    cell: toCome,
  },
  {
    title: "Rate now",
    sort: (item) => item.risk && -item.risk,
    cell: (item) =>
      html`${estimate(item.in_words.failure_rate, `per ${unitOf(item)}`)}${item.against_the_rate && html`<small class="why">${item.against_the_rate}</small>`}`,
  },
  { title: "Data", cell: freshness },
];
