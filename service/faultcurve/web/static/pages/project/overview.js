// Can the next release ship, and how are those in the field doing?
import { Card, Empty, GateBadge, Loaded } from "../../components/basics.js";
import { Action } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { download } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { loadReleases, stagesOf } from "../../lib/releases.js";
import { link, useOption } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { ago, day, withDays } from "../../lib/words.js";
import { columnsOf, isNeedy, stands, verdictOf } from "./dataset-table.js";
import { Leaders } from "./leaders.js";
import { ReleaseTable } from "./release-table.js";

// A list this short needs no search.
const SHORT = 12;
const OLD = 8 * 86_400_000;

/** The next release; or else the latest that needs attention; or else the riskiest of the other datasets. */
function leading({ next, field, undated }, others) {
  const out = [...field, ...undated].filter((each) => each.dataset);
  const judged = others.filter((each) => each.kept_up && (!each.beside_releases || each.own_targets));
  const needy = out.find(isNeedy);
  return next.find((each) => each.dataset) ?? needy ?? out[0] ?? judged[0];
}

function Headline({ project, item, isNext }) {
  const decision = verdictOf(item);
  const named = html`<a href=${link(project, item.dataset)}>${item.title}</a>`;
  const planned = isNext && item.release.ship_date && `, planned for ${day(item.release.ship_date)},`;
  const subject = html`${isNext && "The next release, "}${named}${planned || (isNext && ",")}`;
  const advice = html`<p><a href=${link(project, "~targets")}>Set targets</a>, and each release gets a verdict on whether it can ship.</p>`;
  const reasons = item.gate_in_words.map((reason) => html`<p class="quiet">${withDays(reason)}</p>`);
  const asOf = item.open_defects?.as_of ?? item.as_of;
  const waiting = item.updating || !item.job;
  return html`
    <section class="card answer ${decision}">
      <p class="lead">${decision && html`<${GateBadge} decision=${decision} early=${item.far_from_shipping} /> `}${subject} ${stands(item) ?? (waiting ? "has no forecast yet" : "has no targets yet")}.</p>
      ${decision ? reasons : !waiting && advice}
      ${asOf && (Date.now() - Date.parse(asOf) > OLD ? html`<p class="notice">This is as of ${day(asOf)}, ${ago(asOf)}. It knows of nothing later.</p>` : html`<p class="quiet small">As of ${day(asOf)}.</p>`)}
    </section>`;
}

function Others({ project, base, others, title }) {
  const [search, setSearch] = useOption("search");
  const rows = others.filter((item) => `${item.title} ${item.dataset}`.toLowerCase().includes(search.toLowerCase()));
  const actions = html`
    <div class="toolbar">
      ${others.length > SHORT && html`<input type="search" aria-label="Find a dataset" placeholder="Find a dataset" value=${search} onInput=${(event) => setSearch(event.target.value)} />`}
      <${Action} act=${() => download(`${base}/overview.csv`, `${project}-overview.csv`)}>All as CSV<//>
    </div>`;
  return html`
    <${Card} title=${title} actions=${actions}>
      ${others.length > 0 && html`<${Table} label=${title} kind="overview stacked" columns=${columnsOf(project)} rows=${rows} keyOf=${(item) => item.dataset} />`}
    <//>`;
}

const First = ({ project }) => html`
  <${Empty} title="Add your first dataset">
    <p class="quiet">Any history of failures will do: an export from your tracker, counts per week, or failure times.</p>
    <div class="row">
      <a class="button primary" href=${link(project, "~upload")}>Upload a file</a>
      <a class="button" href=${link(project, "~trackers", "~new")}>Connect a tracker</a>
    </div>
  <//>`;

export function Overview({ project, base }) {
  const state = useLoad(
    () => loadReleases(base),
    [],
    ({ items }) => (items.some((item) => item.updating) ? 1500 : 30_000),
  );
  function show({ items, wholes, releases, others }) {
    if (!items.length) return html`<${First} project=${project} />`;
    // Test campaigns with no targets are there to compare models, and have no release to judge.
    if (items.every((item) => item.scope === "test" && !verdictOf(item)) && !releases.length)
      return html`
        <${Leaders} project=${project} base=${base} items=${items} />
        <${Others} project=${project} base=${base} others=${others} title="Datasets, riskiest first" />`;
    const stages = stagesOf(releases);
    const first = leading(stages, others);
    const undated = releases.length > 0 && !releases.some((each) => each.release.ship_date);
    return html`
      ${first && html`<${Headline} project=${project} item=${first} isNext=${stages.next.includes(first)} />`}
      ${undated && html`<p class="notice">No release has a ship date, so no forecast allows for what shipping brings. <a href=${link(project, "~dates")}>Give the dates</a>.</p>`}
      ${releases.length > 0 && html`<${ReleaseTable} project=${project} stages=${stages} several=${wholes.length > 1} />`}
      <${Others} project=${project} base=${base} others=${others} title=${releases.length ? "Other datasets" : "Datasets, riskiest first"} />`;
  }
  return html`<${Loaded} state=${state}>${show}<//>`;
}
