// What is new since a chosen day, and the verdicts before this one.
import { Card, GateBadge, Loaded } from "../../components/basics.js";
import { Field } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html } from "../../lib/ui.js";
import { moment, withDays } from "../../lib/words.js";

const SHOWN = 20;
const COLUMNS = [
  { title: "From", cell: (each) => moment(each.created_at) },
  { title: "Verdict", cell: (each) => html`<${GateBadge} decision=${each.decision} />` },
  { title: "Why", cell: (each) => withDays(each.in_words.join(" ")) },
];

export function News({ path, gate, since, setSince }) {
  const state = useLoad(
    () => Promise.all([get(`${path}/news`, { since: since || null }), get(`${path}/verdicts`, { limit: SHOWN })]),
    [since, gate.etag],
  );
  const show = ([news, { items }]) => html`
    <ul class="steps" aria-label="News" aria-live="polite">${news.in_words.map((sentence) => html`<li>${withDays(sentence)}</li>`)}</ul>
    ${items.length > 1 && html`<details><summary>Earlier verdicts</summary><${Table} label="Earlier verdicts" kind="stacked" columns=${COLUMNS} rows=${items} /></details>`}`;
  const usual = state.value?.[0].since.slice(0, 10);
  const choice = html`<${Field} key=${Boolean(usual)} type="date" label="New since" initial=${since || usual} onChange=${(event) => setSince(event.target.value)} />`;
  return html`<${Card} title="What has changed" actions=${choice}><${Loaded} state=${state}>${show}<//><//>`;
}
