// Where each open defect stands for this release, and waiving some of them.
import { Loaded } from "../../components/basics.js";
import { defectName } from "../../components/defects.js";
import { Action, Field, Form, Tick } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { all, call, get, pathOf, send } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { link } from "../../lib/route.js";
import { html, useState } from "../../lib/ui.js";
import { day, number } from "../../lib/words.js";

const GROUPS = {
  in_it: "Open blockers",
  unplaced: "Unplaced: they may be in this release",
  vanished: "Vanished while open",
  inherited: "Inherited from earlier releases",
  waived: "Waived",
};
const AT_FIRST = 8;
const MOST = 1000;
const versions = ({ versions: found, fix_versions: planned }) =>
  [found.join(", "), planned.length && `planned for ${planned.join(", ")}`].filter(Boolean).join("; ");
const COLUMNS = [
  { title: "Severity", cell: (each) => each.severities.join(", ") },
  { title: "Version", cell: versions },
  { title: "Status", cell: (each) => each.status },
  { title: "Open since", cell: (each) => day(each.created_at) },
];

function Group({ label, count, defects, columns, action }) {
  const [whole, setWhole] = useState(false);
  const rows = whole ? defects : defects.slice(0, AT_FIRST);
  return html`
    <div class="card-head group-head"><h3>${label} (${number(count)})</h3>${action}</div>
    <${Table} label=${label} kind="defects stacked" columns=${columns.filter((column) => defects.some(column.cell))} rows=${rows} keyOf=${(each) => each.id} />
    ${rows.length < defects.length && html`<button class="plain" onClick=${() => setWhole(true)}>Show all ${number(defects.length)}</button>`}`;
}

function WaiverForm({ path, wholePath, ids, onDone }) {
  const save = ({ everywhere, ...values }) =>
    call("POST", `${everywhere ? wholePath : path}/waivers`, { json: { defects: ids, ...values } }).then(onDone);
  return html`
    <div class="panel pinned">
      <p>Accept ${ids.length === 1 ? ids[0] : `${number(ids.length)} defects`} as known. Your name and reason go into the verdict and the sign-off.</p>
      <${Form} actions=${{ Waive: save }}>
        <${Field} name="reason" label="Why it can ship with them" required maxlength="500" />
        <${Field} name="expires" type="date" label="Until" hint="Without a day, it holds until the defect changes." />
        ${wholePath && html`<${Tick} name="everywhere" label="For every release" />`}
      <//>
    </div>`;
}

function Groups({ project, base, path, origin, standings, defects, reload }) {
  const [ticked, setTicked] = useState([]);
  const ids = ticked.filter((id) => defects.some((each) => each.id === id && !each.waiver));
  const toggle = (id) => setTicked(ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id]);
  async function takeBack(id) {
    const own = (await all(`${path}/waivers`)).filter((each) => each.defect === id);
    for (const waiver of own) await send("DELETE", `${path}/waivers/${waiver.id}`);
    await reload();
  }
  const tick = (each) =>
    html`<input type="checkbox" aria-label="Choose ${each.id}" checked=${ids.includes(each.id)} onChange=${() => toggle(each.id)} /> `;
  const name = { title: "Open defect", cell: (each) => html`${!each.waiver && tick(each)}${defectName(each)}` };
  const ofWaivers = [
    {
      title: "Reason",
      cell: ({ waiver }) =>
        waiver &&
        html`${waiver.reason}<small>${waiver.given_by}${waiver.expires && ` until ${day(waiver.expires)}`}</small>`,
    },
    { title: "Waiver", cell: ({ id, waiver }) => waiver && html`<${Action} act=${() => takeBack(id)}>Take back<//>` },
  ];
  function group([standing, label]) {
    const own = defects.filter((each) => each.standing === standing);
    const chooseAll = () => setTicked([...new Set([...ids, ...own.map((each) => each.id)])]);
    const words =
      own.some((each) => each.why?.includes("words")) &&
      html`<a class="button" href=${link(project, "~words")}>Teach your words</a>`;
    const action =
      standing !== "waived" &&
      html`<div class="row">${words}<button onClick=${chooseAll}>Choose all to waive</button></div>`;
    return (
      own.length > 0 &&
      html`<${Group} key=${standing} label=${label} count=${standings[standing]} defects=${own} columns=${[name, ...COLUMNS, ...ofWaivers]} action=${action} />`
    );
  }
  const wholePath = origin.part_of && `${base}/${pathOf("datasets", origin.part_of)}`;
  return html`
    ${Object.entries(GROUPS).map(group)}
    ${ids.length > 0 && html`<${WaiverForm} path=${path} wholePath=${wholePath} ids=${ids} onDone=${() => reload().then(() => setTicked([]))} />`}`;
}

export function Standings({ gate, ...context }) {
  const state = useLoad(
    () => get(`${context.path}/standings`, { standing: Object.keys(GROUPS), limit: MOST }),
    [gate.etag],
  );
  const show = ({ items }) => html`<${Groups} ...${context} standings=${gate.standings} defects=${items} />`;
  return html`<p><b>${gate.standings.summary}</b></p><${Loaded} state=${state}>${show}<//>`;
}
