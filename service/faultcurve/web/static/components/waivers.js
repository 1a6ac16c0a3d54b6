// Choosing defects or tests in a list, waiving them, and taking that back.
import { all, call, pathOf, send } from "../lib/api.js";
import { html, useState } from "../lib/ui.js";
import { count, day, number } from "../lib/words.js";
import { Action, Field, Form, Tick } from "./forms.js";
import { Table } from "./table.js";

const AT_FIRST = 8;

export function Group({ label, count: total, rows, columns, action }) {
  const [whole, setWhole] = useState(false);
  const shown = whole ? rows : rows.slice(0, AT_FIRST);
  return html`
    <div class="card-head group-head"><h3>${label} (${number(total)})</h3>${action}</div>
    <${Table} label=${label} kind="defects stacked" columns=${columns.filter((column) => rows.some(column.cell))} rows=${shown} keyOf=${(each) => each.id} />
    ${shown.length < rows.length && html`<button class="plain" onClick=${() => setWhole(true)}>Show all ${number(rows.length)}</button>`}`;
}

function WaiverForm({ noun, more, path, wholePath, ids, onDone }) {
  const save = ({ everywhere, ...values }) =>
    call("POST", `${everywhere ? wholePath : path}/waivers`, { json: { [`${noun}s`]: ids, ...more, ...values } }).then(
      onDone,
    );
  return html`
    <div class="panel pinned">
      <p>Accept ${ids.length === 1 ? ids[0] : count(ids.length, noun)} as known. Your name and reason go into the verdict and the sign-off.</p>
      <${Form} actions=${{ Waive: save }}>
        <${Field} name="reason" label="Why it can ship with them" required maxlength="500" />
        <${Field} name="expires" type="date" label="Until" hint="Without a day, it holds until the ${noun} changes." />
        ${wholePath && html`<${Tick} name="everywhere" label="For every release" />`}
      <//>
    </div>`;
}

/** `noun` is "defect" or "test", and each of `rows` has an `id` and perhaps a `waiver`. */
export function useWaiving(noun, rows, { base, path, origin, reload }, more = {}) {
  const [ticked, setTicked] = useState([]);
  const ids = ticked.filter((id) => rows.some((each) => each.id === id && !each.waiver));
  const toggle = (id) => setTicked(ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id]);
  async function takeBack(id) {
    for (const given of [path, ...(more.tests_from ? [`${base}/${pathOf("datasets", more.tests_from)}`] : [])]) {
      const own = (await all(`${given}/waivers`)).filter((each) => each[noun] === id);
      for (const waiver of own) await send("DELETE", `${given}/waivers/${waiver.id}`);
    }
    await reload();
  }
  const terms = ({ reason, given_by: by, expires }) =>
    html`${reason}<small>${by}${expires && ` until ${day(expires)}`}</small>`;
  const wholePath = origin.part_of && `${base}/${pathOf("datasets", origin.part_of)}`;
  return {
    tick: ({ id, waiver }) =>
      !waiver &&
      html`<input type="checkbox" aria-label="Choose ${id}" checked=${ids.includes(id)} onChange=${() => toggle(id)} /> `,
    chooseAll: (own) =>
      own.some((each) => !each.waiver) &&
      html`<button onClick=${() => setTicked([...new Set([...ids, ...own.map((each) => each.id)])])}>Choose all to waive</button>`,
    columns: [
      { title: "Reason", cell: ({ waiver }) => waiver && terms(waiver) },
      { title: "Waiver", cell: ({ id, waiver }) => waiver && html`<${Action} act=${() => takeBack(id)}>Take back<//>` },
    ],
    form:
      ids.length > 0 &&
      html`<${WaiverForm} noun=${noun} more=${more} path=${path} wholePath=${wholePath} ids=${ids} onDone=${() => reload().then(() => setTicked([]))} />`,
  };
}
