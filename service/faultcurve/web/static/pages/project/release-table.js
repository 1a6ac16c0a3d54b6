// The releases on their timeline: the next first, then those in the field, with the rest folded away.
import { Timeline, TimelineAxis, timelineOf } from "../../charts/timeline.js";
import { Table } from "../../components/table.js";
import { link } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { count, number, standing } from "../../lib/words.js";
import { isNeedy, toCome, verdict } from "./dataset-table.js";

const SHOWN = 5;
const STAGES = { next: "Next", field: "In the field", undated: "With no ship date" };

function openDefects({ open_counts: counts }) {
  if (!counts || counts.state_unknown) return html`<span class="quiet">Unknown</span>`;
  return html`<b class="figure ${counts.severe ? "bad" : ""}">${number(counts.severe)}</b><small>${number(counts.known_open)} open in all</small>`;
}

function name(project, item, several) {
  const label = several ? (item.title ?? `${item.value} (${item.part_of})`) : (item.value ?? item.title);
  return html`
    ${item.dataset ? html`<a href=${link(project, item.dataset)}>${label}</a>` : html`<b>${label}</b>`}
    <small>${standing(item.release) ?? html`<a href=${link(project, "~dates")}>Give it a date</a>`}</small>
    ${item.updating ? html`<small class="pulse">Updating…</small>` : item.stale && html`<small class="flag">⚠ Out of date</small>`}`;
}

function columnsOf(project, timeline, several) {
  const few = (item) =>
    html`<small>${count(item.total_failures, "failure")} so far: too few to forecast without a date</small>`;
  return [
    { title: "Release", cell: (item) => name(project, item, several) },
    { title: "Verdict", cell: (item) => item.dataset && verdict(item) },
    { title: "Open blockers", cell: openDefects },
    { title: "Failures to come", cell: (item) => (item.dataset ? toCome(item) : few(item)) },
    {
      title: "Timeline",
      head: html`<${TimelineAxis} timeline=${timeline} />`,
      cell: (item) => html`<${Timeline} item=${item} timeline=${timeline} />`,
    },
  ];
}

/** The latest few, and as many again that need attention. */
const unfolded = (rows) => [...rows.slice(0, SHOWN), ...rows.slice(SHOWN).filter(isNeedy).slice(0, SHOWN)];

export function ReleaseTable({ project, stages, several }) {
  const shown = Object.keys(STAGES).flatMap((stage) => unfolded(stages[stage]));
  const columns = columnsOf(project, timelineOf(shown), several);
  const table = (label, rows) =>
    html`<${Table} label=${label} kind="overview releases stacked" columns=${columns} rows=${rows} keyOf=${(each) => `${each.part_of} ${each.value ?? each.dataset}`} />`;
  const folded = (label, rows) =>
    rows.length > 0 && html`<details><summary>${label}</summary>${table(label, rows)}</details>`;
  function section([stage, title]) {
    const first = unfolded(stages[stage]);
    const rest = stages[stage].filter((each) => !first.includes(each));
    const failing = rest.filter(isNeedy).length;
    const more = `${rest.length} more${failing ? `, of which ${failing} ${failing > 1 ? "do" : "does"} not pass` : ""}`;
    return first.length > 0 && html`<h2 class="stage">${title}</h2>${table(title, first)}${folded(more, rest)}`;
  }
  return html`
    <section class="card">
      ${Object.entries(STAGES).map(section)}
      ${folded(count(stages.retired.length, "retired release"), stages.retired)}
      <p class="quiet small">On the timeline, the shade is the failures, the pin the ship day, and the dashes the end of the data. Blockers are all severe defects, such as critical ones. Ranges are 90% intervals.</p>
    </section>`;
}
