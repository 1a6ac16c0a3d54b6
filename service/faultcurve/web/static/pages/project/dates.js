// The ship date of each release, typed or from a file.
import { Card, Empty, Failure, Loaded, Warnings } from "../../components/basics.js";
import { Done, Field, Form } from "../../components/forms.js";
import { changedDates, DateFields } from "../../components/splitting.js";
import { all, call, get, pathOf } from "../../lib/api.js";
import { useAction, useLoad } from "../../lib/hooks.js";
import { loadReleases, mainLineFirst } from "../../lib/releases.js";
import { link } from "../../lib/route.js";
import { html, useState } from "../../lib/ui.js";
import { listOf } from "../../lib/words.js";

// These hold until something is put right, so the page shows them by themselves.
const LASTING = ["tags_in_doubt", "ship_date_disputed"];

function Tags({ path, chosen: { tags, tag_patterns: patterns }, saved }) {
  const save = (values) =>
    call("PUT", `${path}/tag-patterns`, { json: { patterns: listOf(values.patterns) ?? [] } }).then(saved);
  return html`
    ${!tags.in_doubt && html`<p>${tags.summary}</p>`}
    <details open=${tags.in_doubt || undefined}>
      <summary>Choose the tags yourself</summary>
      <${Form} actions=${{ "Save pattern": save }}>
        <${Field} name="patterns" label="Tag pattern" initial=${patterns.join(", ")} hint="With * for the version, such as shop-*." />
      <//>
    </details>`;
}

function WholeDates({ base, whole, several }) {
  const path = `${base}/${pathOf("datasets", whole)}`;
  const state = useLoad(async () =>
    mainLineFirst(
      (await all(`${path}/parts`)).filter((part) => part.release && !part.is_candidate),
      (part) => part.value,
    ),
  );
  const chosen = useLoad(() => get(`${path}/ship-dates`));
  async function saved({ warnings }) {
    await Promise.all([state.reload(), chosen.reload()]);
    const own = warnings.filter(({ code }) => !LASTING.includes(code));
    return html`<${Done}>The dates are saved, and the forecasts are being made again.<//><${Warnings} list=${own} />`;
  }
  const [columns, setColumns] = useState({});
  const [file, setFile] = useState();
  const fromFile = useAction((body) => call("PUT", `${path}/ship-dates`, { body, query: columns }).then(saved));
  function choose({ target: { files } }) {
    setFile(files[0]);
    if (files[0]) fromFile.run(files[0]);
  }
  const column = (name, label) =>
    html`<${Field} name=${name} label=${label} hint=${name} onInput=${({ target }) => setColumns({ ...columns, [name]: target.value || null })} />`;
  function show(parts) {
    const releases = parts.map((part) => part.value);
    const known = Object.fromEntries(parts.map((part) => [part.value, part.release.ship_date]));
    function save({ version, date, ...values }) {
      if (Boolean(version) !== Boolean(date)) throw new Error("Give the new release both its version and its date.");
      const dates = { ...changedDates(values, releases, known), ...(version && { [version]: date }) };
      return call("POST", `${path}/ship-date-changes`, { json: { dates } }).then(saved);
    }
    return html`
      <${Form} actions=${{ "Save dates": save }}>
        <h3>A release with no defect yet</h3>
        <${Field} name="version" label="Its version" maxlength="200" />
        <${Field} name="date" label="Its date" type="date" />
        <h3>Known releases</h3>
        <${DateFields} key=${Boolean(fromFile.value) && JSON.stringify(known)} releases=${releases} dates=${known} />
      <//>`;
  }
  return html`
    <${Card} title=${several ? `Ship dates of ${whole}` : "Ship dates"}
      note="Give the next release's plan, and the dates of at least the last five: the forecast learns from them what shipping brings.">
      <label class="field"><span>From a file with a version and a date in each row, in place of all that were typed</span>
        <input type="file" onChange=${choose} /></label>
      <div aria-live="polite">${fromFile.value}</div>
      <${Failure} error=${fromFile.error} />
      ${fromFile.error && html`<${Form} actions=${{ "Read it again": () => fromFile.run(file) }}>${column("version_column", "Column of versions")}${column("date_column", "Column of ship dates")}${column("date_order", "day_first or month_first")}<//>`}
      <${Warnings} list=${chosen.value?.warnings} />
      ${chosen.value?.tags && html`<${Tags} path=${path} chosen=${chosen.value} saved=${saved} />`}
      <${Loaded} state=${state}>${show}<//>
    <//>`;
}

export function Dates({ project, base }) {
  const none = html`
    <${Empty} title="No release is followed yet">
      <p class="quiet">Upload an export that names versions, or connect a tracker, and choose to follow every release.</p>
      <a class="button primary" href=${link(project, "~upload")}>Upload a file</a>
    <//>`;
  const show = ({ wholes }) =>
    wholes.length
      ? wholes.map(
          ({ dataset }) =>
            html`<${WholeDates} key=${dataset} base=${base} whole=${dataset} several=${wholes.length > 1} />`,
        )
      : none;
  return html`<${Loaded} state=${useLoad(() => loadReleases(base))}>${show}<//>`;
}
