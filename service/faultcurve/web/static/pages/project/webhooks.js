// The addresses that are told of changes, and how their deliveries went.

import { Card, Failure, Loaded } from "../../components/basics.js";
import { Action, Done, Field, Form, NAME, Secret, Tick } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { all, call, get, pathOf, send } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html } from "../../lib/ui.js";
import { moment } from "../../lib/words.js";

const EVENTS = {
  "gate.changed": "A verdict changes",
  "budget.probably_lost": "A budget is probably lost",
  "forecast.missed": "Failures leave their forecast",
  "project.digest": "The weekly digest is due",
  "job.ended": "A job ends",
  "ranking.leader_changed": "Another model leads",
};
const FORMATS = {
  slack: "Slack",
  teams: "Microsoft Teams",
  mattermost: "Mattermost",
  standard: "A program, as signed JSON",
};
const DELIVERIES = [
  { title: "When", cell: (each) => moment(each.created_at) },
  { title: "Event", cell: (each) => EVENTS[each.payload.type] },
  { title: "Outcome", cell: (each) => html`${each.status}<small>${each.error}</small>` },
];

function Webhook({ path, webhook, reload }) {
  const log = useLoad(
    () => get(`${path}/deliveries`, { limit: 5 }),
    [],
    ({ items }) => (items.some((each) => ["queued", "running"].includes(each.status)) ? 2000 : 15_000),
  );
  const actions = html`
    <div class="row">
      <${Action} act=${() => send("POST", `${path}/digest`).then(log.reload)}>Send the digest now<//>
      <${Action} ask="Delete ${webhook.name}?" act=${() => send("DELETE", path).then(reload)}>Delete<//>
    </div>`;
  const show = ({ items }) =>
    items.length
      ? html`<${Table} label="Last deliveries" columns=${DELIVERIES} rows=${items} />`
      : html`<p class="quiet">Nothing has been sent yet.</p>`;
  return html`
    <${Card} title=${webhook.name} actions=${actions} note="${webhook.url} is told when: ${webhook.events.map((each) => EVENTS[each].toLowerCase()).join(", ")}.">
      <${Failure} error=${webhook.disabled_at && "The receiver said that it is gone, so nothing is sent. Save it again below to resume."} />
      <${Loaded} state=${log}>${show}<//>
    <//>`;
}

export function Webhooks({ base }) {
  const state = useLoad(() => all(`${base}/webhooks`));
  const pathFor = (name) => `${base}/${pathOf("webhooks", name)}`;
  async function save(values) {
    const random = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(32))));
    const secret = values.format === "standard" ? `whsec_${random}` : null;
    const events = Object.keys(EVENTS).filter((each) => values[each]);
    await call("PUT", pathFor(values.name), { json: { url: values.url, format: values.format, secret, events } });
    state.reload();
    return secret
      ? html`<${Secret} label="Give the receiver this secret, to check signatures with." value=${secret} />`
      : html`<${Done}>It is saved. Send the digest now, to see that it arrives.<//>`;
  }
  const show = (webhooks) => html`
    ${webhooks.map((each) => html`<${Webhook} key=${each.name} path=${pathFor(each.name)} webhook=${each} reload=${state.reload} />`)}
    <${Card} key="new" title="Tell the team" note="faultcurve calls this address when something changes, so that nobody has to look. A name that exists is replaced.">
      <${Form} actions=${{ "Save webhook": save }}>
        <${Field} name="name" label="Name" ...${NAME} />
        <${Field} name="format" label="Who is told" choices=${FORMATS} />
        <${Field} name="url" label="Address" type="url" required placeholder="https://…" hint="For a chat, that of a channel's incoming webhook." />
        <fieldset class="ticks">
          <legend>Tell it when</legend>
          ${Object.entries(EVENTS).map(([name, label], at) => html`<${Tick} name=${name} label=${label} defaultChecked=${at < 4} />`)}
        </fieldset>
      <//>
    <//>`;
  return html`<${Loaded} state=${state}>${show}<//>`;
}
