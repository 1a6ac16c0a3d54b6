// A release's ship date, the record of its shipping, and what the forecast would have said on the past ones.

import { Card, GateBadge, Loaded } from "../../components/basics.js";
import { Action, Field, Form } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { call, get, pathOf, send } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html } from "../../lib/ui.js";
import { day, number, standing, withDays } from "../../lib/words.js";

const SHOWN = 4;
const COLUMNS = [
  { title: "Release", cell: (each) => html`${each.release}<small>${day(each.ship_date)}</small>` },
  { title: "Forecast", cell: (each) => `${number(each.estimate)} (${number(each.lower)} to ${number(each.upper)})` },
  { title: "What came", align: "number", cell: (each) => number(each.actual) },
];

function Record({ path, version }) {
  const show = ({ summary, items }) => html`
    <p>${summary}</p>
    ${items.length > 0 && html`<${Table} label="Past ship days" columns=${COLUMNS} rows=${items.slice(-SHOWN).toReversed()} />`}`;
  const state = useLoad(() => get(`${path}/track-record/releases`), [version]);
  return html`<${Card} title="Past ship days"><${Loaded} state=${state}>${show}<//><//>`;
}

export function Shipment({ path, shipment, reload }) {
  const { summary, gate, note, recorded_by: by, outcomes, entries } = shipment;
  const correct = (json) => call("PUT", `${path}/shipment`, { json }).then(() => void reload());
  const withdraw = () => send("DELETE", `${path}/shipment`).then(reload);
  return html`
    <${Card} title="The day it shipped">
      <div class="decision">${gate && html`<${GateBadge} decision=${gate.decision} />`}<p>${withDays(summary)}<small>${withDays(gate?.in_words.join(" ") ?? "")}</small></p></div>
      ${(note || by) && html`<p class="quiet">${note}${by && ` Recorded by ${by}.`}</p>`}
      ${outcomes.map((each) => html`<p>${withDays(each.summary)}</p>`)}
      ${entries.length > 1 && html`<ul class="steps" aria-label="The record">${entries.map((each) => html`<li>${withDays(each.summary)} ${each.note}</li>`)}</ul>`}
      <details>
        <summary>Correct or withdraw it</summary>
        <${Form} actions=${{ "Correct the note": correct }}>
          <${Field} name="note" label="The right note" maxlength="200" required initial=${note} />
        <//>
        <${Action} act=${withdraw} ask="Withdraw this sign-off? It stays on record, with its verdict.">Withdraw the sign-off<//>
      </details>
    <//>`;
}

export function ShipDay({ base, path, dataset, origin: { release, kind, kept_up: keptUp, part_of: whole }, reload }) {
  if (!release || !keptUp) return null;
  const retire = (json) => call("PUT", `${path}/retirement`, { json }).then(() => void reload());
  const datesPath = `${base}/${pathOf("datasets", whole ?? dataset.name)}/ship-date-changes`;
  const saveDate = ({ date }) =>
    call("POST", datesPath, { json: { dates: { [release.name]: date ?? null } } }).then(() => void reload());
  const retired = release.state === "retired";
  return html`
    <div class="pair">
      <${Card} key="date" title="Ship date" note="Shipping brings users, who find failures. With a date, the forecast allows for that.">
        <p>${standing(release) ?? "It has no ship date"}.</p>
        <${Form} actions=${{ "Save date": saveDate }}>
          <${Field} key=${release.ship_date} name="date" type="date" label="The day it shipped, or will" initial=${release.ship_date} />
        <//>
        ${kind === "part" && html`<${Action} act=${() => retire({ retired: !retired })}>${retired ? "Take back a retirement by hand" : "Retire it"}<//>`}
      <//>
      ${release.ship_date && html`<${Record} path=${path} version=${dataset.version} />`}
    </div>`;
}
