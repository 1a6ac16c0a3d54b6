// A release's ship date, and what the forecast would have said on the past ones.

import { Card, Loaded } from "../../components/basics.js";
import { Action, Field, Form } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { call, get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html } from "../../lib/ui.js";
import { day, number, standing } from "../../lib/words.js";

const SHOWN = 8;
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

export function ShipDay({ path, dataset, reload }) {
  const state = useLoad(() => get(`${path}/origin`), [dataset.version]);
  const { release, kind, kept_up: keptUp } = state.value ?? {};
  if (!release || !keptUp) return null;
  const put = (route, json) => call("PUT", `${path}/${route}`, { json }).then(state.reload).then(reload);
  const retired = release.state === "retired";
  return html`
    <${Card} title="Ship date" note="Shipping brings users, and users bring reports. With a date, the forecast allows for that.">
      <p>${standing(release) ?? "It has no ship date"}.</p>
      <${Form} actions=${{ "Save date": ({ date }) => put("ship-date", { date: date ?? null }) }}>
        <${Field} name="date" type="date" label="The day it shipped, or will" initial=${release.ship_date} />
      <//>
      ${kind === "part" && html`<${Action} act=${() => put("retirement", { retired: !retired })}>${retired ? "Take back a retirement by hand" : "Retire it"}<//>`}
    <//>
    ${release.ship_date && html`<${Record} path=${path} version=${dataset.version} />`}`;
}
