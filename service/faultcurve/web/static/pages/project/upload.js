// Dropping a file, seeing how it is read, correcting that, and saving it.

import { Card, Failure, Progress, Warnings } from "../../components/basics.js";
import { Field, Form, NAME, valuesOf } from "../../components/forms.js";
import { MEANINGS, Reading } from "../../components/reading.js";
import { all, call, get, pathOf } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { go } from "../../lib/route.js";
import { html, useRef, useState } from "../../lib/ui.js";
import { extent, SCOPES, spaced } from "../../lib/words.js";

const oneOf = (...values) => ({
  choices: { "": "automatic", ...Object.fromEntries(values.map((value) => [value, spaced(value)])) },
});
const OPTIONS = {
  meaning: ["The values are", { choices: { "": "automatic", ...MEANINGS } }],
  scope: ["The data covers", { choices: { "": "automatic", ...SCOPES } }],
  split_by: [
    "Also keep a dataset for each",
    { choices: { "": "no split", affected_version: "version", component: "component" } },
  ],
  value_column: ["Column of values"],
  time_column: ["Column of time or dates"],
  covariate_columns: ["Columns of test effort"],
  time_meaning: ["Times are the intervals'", oneOf("ends", "starts", "lengths")],
  time_unit: ["Unit of time"],
  start: ["Date at time 0", { type: "date" }],
  end: ["End of observation"],
  sheet: ["Sheet"],
  table: ["Table", { type: "number" }],
  header_row: ["Header row", { type: "number" }],
  last_row: ["Last row", { type: "number" }],
  date_order: ["Dates", oneOf("day_first", "month_first", "year_first")],
  decimal: ["Decimal mark", oneOf("point", "comma")],
  separator: ["Separator", oneOf("comma", "semicolon", "tab", "pipe", "spaces", "aligned", "none")],
  encoding: ["Encoding"],
  period: ["Count defects per", oneOf("day", "week", "month")],
  bugs_only: ["Defects to count", { choices: { "": "bugs", false: "all, not just bugs" } }],
  affected_version: ["Only this version"],
  severity: ["Only this severity"],
  component: ["Only this component"],
  label: ["Only this label"],
  since: ["Only defects since", { type: "date" }],
  until: ["Only defects before", { type: "date" }],
};

/** How the dataset's last upload was counted. Its `until` was the day of that export. */
async function lastCounting(base, name, taken) {
  if (!taken) return {};
  const { kind, counting } = await get(`${base}/${pathOf("datasets", name)}/origin`);
  const { until, ...lasting } = counting;
  return ["upload", "export"].includes(kind) ? lasting : {};
}

/** What the form's fields can show of that. The rest is sent as it was. */
function inFields(counting) {
  const single = Object.entries(counting).filter(([option, value]) => option in OPTIONS && [value].flat().length === 1);
  return Object.fromEntries(single.map(([option, value]) => [option, String(value).replace(/T00:00:00Z$/, "")]));
}

function queryOf(counting, typed) {
  if (!typed) return counting;
  const kept = ([option]) => !(option in inFields(counting)) && (typed.split_by || !option.startsWith("split_"));
  return { ...Object.fromEntries(Object.entries(counting).filter(kept)), ...typed };
}

function Review({ project, base, file }) {
  const suggested =
    file.name
      .replace(/\.[^.]*$/, "")
      .replace(/[^A-Za-z0-9_-]+/g, "-")
      .slice(0, 100) || "data";
  const [name, setName] = useState(suggested);
  const [edits, setEdits] = useState({});
  const [settled, setSettled] = useState({});
  const existing = useLoad(() => all(`${base}/overview`));
  const taken = existing.value?.some((each) => each.dataset === name);
  const last = useLoad(() => lastCounting(base, name, taken), [taken && name]);
  const counting = last.value ?? {};
  const remembered = JSON.stringify(counting);
  // The fields start afresh when another dataset's counting is taken up, but keep what was typed.
  const shown = { ...inFields(counting), ...(edits.over === remembered ? {} : edits.typed) };
  const typed = edits.over === remembered ? edits.typed : edits.typed && shown;
  const query = { ...settled, ...queryOf(counting, typed) };
  const put = (target, more) =>
    call("PUT", `${base}/${pathOf("datasets", target)}`, { body: file, query: { ...query, ...more } });
  const { value: read, error, loading } = useLoad(() => put(suggested, { dry_run: true }), [JSON.stringify(query)]);

  async function save(values) {
    if (existing.loading || last.loading || last.error)
      throw new Error("How this dataset was counted before is not known yet. Try again in a moment.");
    const stored = await put(values.name);
    // A split starts its own jobs.
    if (query.split_by) return go(project);
    if (stored.covariates.length)
      await call("POST", `${base}/jobs`, { json: { dataset: values.name, models: "covariate", forecast: false } });
    await call("POST", `${base}/jobs`, { json: { dataset: values.name } });
    go(project, values.name);
  }
  const choice = (each) =>
    html`<button onClick=${() => setSettled({ ...settled, ...each.options })}>Read as ${each.description}</button>`;
  return html`
    <${Card} title=${file.name}>
      <div aria-live="polite">
        ${loading && html`<${Progress} label="Reading…" />`}
        ${
          !loading &&
          error?.readings &&
          html`
          <p class="lead">This file can be read in more than one way. Which is right?</p>
          <p class="quiet">${error.message.split(" Set ")[0]}</p>
          <div class="row">${error.readings.map(choice)}</div>`
        }
        ${!loading && !error?.readings && html`<${Failure} error=${error} />`}
        ${!loading && !error && html`<p class="lead">${extent(read)}</p><${Reading} reading=${read.reading} /><${Warnings} list=${read.warnings} />`}
      </div>
      <details open=${error && !error.readings ? true : undefined}>
        <summary>Correct the reading, or split it by release</summary>
        <form key=${remembered} class="fields" onChange=${(event) => setEdits({ over: remembered, typed: valuesOf(event.currentTarget) })} onSubmit=${(event) => event.preventDefault()}>
          ${Object.entries(OPTIONS).map(([option, [label, input]]) => html`<${Field} name=${option} label=${label} initial=${shown[option]} ...${input} />`)}
        </form>
      </details>
      <div hidden=${Boolean(error || !read)}>
        <${Form} actions=${{ "Save and fit": save }}>
          <${Field} name="name" label="Dataset name" initial=${suggested} onInput=${(event) => setName(event.target.value)} ...${NAME}
            hint=${taken && `That dataset exists: this becomes its next version${counting.split_by && query.split_by ? ", split as before" : ""}.`} />
        <//>
      </div>
    <//>`;
}

export function Upload({ project, base }) {
  const [file, setFile] = useState();
  const [over, setOver] = useState(false);
  const chosen = useRef(0);
  function choose(files) {
    setOver(false);
    chosen.current++;
    setFile(files[0]);
  }
  return html`
    <label class="drop ${over ? "over" : ""}" onDragOver=${() => setOver(true)} onDragLeave=${() => setOver(false)} onDrop=${(event) => choose(event.dataTransfer.files)}>
      <b>Drop a file here</b>
      <span class="quiet">Failures per week, failure times, or an export from your bug tracker. You will see how it was read before anything is saved.</span>
      <input type="file" onChange=${(event) => choose(event.target.files)} />
    </label>
    ${file && html`<${Review} key=${chosen.current} project=${project} base=${base} file=${file} />`}`;
}
