// The stored targets of a project or a dataset. Two come first, with what the project's own releases suggest.
import { call, get, nullIfMissing, send } from "../lib/api.js";
import { useLoad } from "../lib/hooks.js";
import { html, useState } from "../lib/ui.js";
import { day, listOf, number } from "../lib/words.js";
import { Loaded } from "./basics.js";
import { Action, AMOUNT, Done, Field, Form, Tick } from "./forms.js";
import { Table } from "./table.js";

const OTHERS = {
  max_failure_rate: ["Failures per unit of time, at most"],
  min_mtbf: ["Time between failures, at least"],
  max_remaining: ["Failures remaining in all, at most", { step: 1 }],
  min_reliability: ["Chance of no failure, at least", { max: 0.9999, placeholder: "such as 0.9" }],
  mission_time: ["…over this much time"],
};
const CONFIDENCES = { 0.8: "80%", 0.9: "90%", 0.95: "95%", 0.99: "99%" };
const NUMBERS = ["None", "One", "Two", "Three", "Four", "Five"];
const WHOLE = { ...AMOUNT, step: 1 };

function record(counts, limit) {
  if (counts.length < 2 || limit === "" || limit == null) return null;
  const met = counts.filter((count) => count <= Number(limit)).length;
  return `${met === counts.length ? "All" : NUMBERS[met]} of your last ${NUMBERS[counts.length].toLowerCase()} releases would have met this.`;
}

function PastReleases({ suggested: { releases, weeks, open_severity: severe } }) {
  if (releases.length < 2)
    return html`<p class="quiet">Give two earlier releases their ship dates, and this suggests targets from them.</p>`;
  const columns = [
    { title: "Release", cell: (each) => html`${each.release}<small>${day(each.ship_date)}</small>` },
    {
      title: `Open ${severe.join(" or ")} on the ship day`,
      align: "number",
      cell: (each) => number(each.open_defects),
    },
    { title: `Failures in the first ${weeks} weeks`, align: "number", cell: (each) => number(each.failures) },
  ];
  return html`
    <${Table} label="Past releases" columns=${columns} rows=${releases.toReversed()} />
    <p class="quiet small">The gate passes only when it is sure, so a limit near your usual number leaves a usual release undecided.</p>`;
}

function Fields({ stored, suggested, unit, forProject }) {
  const proposed = {
    max_open: suggested.max_open,
    open_severity: suggested.open_severity,
    max_failures: suggested.max_failures,
    period: suggested.max_failures != null || unit === "week" ? suggested.weeks : null,
    time_unit: suggested.max_failures == null ? unit : "week",
    releases_only: true,
  };
  const [start] = useState(stored ?? proposed);
  const [typed, setTyped] = useState({ ...start, open_severity: [start.open_severity ?? []].flat().join(", ") });
  const onInput = ({ target }) => setTyped({ ...typed, [target.name]: target.value });
  const field = (name, label, input) =>
    html`<${Field} name=${name} label=${label} initial=${typed[name]} onInput=${onInput} ...${input} />`;
  // The past is known for the suggested severities and weeks alone.
  const past = (name) => suggested.releases.map((each) => each[name]).filter((count) => count != null);
  const sameSeverities = String(listOf(typed.open_severity)) === String(suggested.open_severity);
  const sameWeeks = Number(typed.period) === suggested.weeks && typed.time_unit === "week";
  const confidence = start.confidence ?? 0.9;
  const hasOthers = Object.keys(OTHERS).some((name) => start[name] != null);
  return html`
    <h3>Open blockers</h3>
    ${field("max_open", "At most this many open defects", { ...WHOLE, hint: sameSeverities && record(past("open_defects"), typed.max_open) })}
    ${field("open_severity", "…of these severities", { placeholder: "any" })}
    <${Tick} name="open_inherited" label="Also count those that earlier releases left open" defaultChecked=${start.open_inherited} />
    <h3>Failures in the first weeks</h3>
    ${field("max_failures", "At most this many failures", { ...WHOLE, hint: sameWeeks && record(past("failures"), typed.max_failures) })}
    ${field("period", `…within this many ${typed.time_unit || "time unit"}s`, { ...AMOUNT, hint: "From the ship day, or from today once it is out." })}
    <details class="wide" open=${hasOthers || undefined}>
      <summary>Other targets, and how sure to be</summary>
      <div class="fields">
        ${Object.entries(OTHERS).map(([name, [label, limits]]) => field(name, label, { ...AMOUNT, ...limits }))}
        ${field("time_unit", "Unit of these times", { placeholder: "each dataset's own" })}
        <${Field} name="confidence" label="How sure the gate must be" initial=${confidence} choices=${{ [confidence]: `${100 * confidence}%`, ...CONFIDENCES }} />
      </div>
      ${forProject && html`<${Tick} name="releases_only" label="Do not judge a whole tracker by these, but only its releases" defaultChecked=${start.releases_only} />`}
    </details>`;
}

export function TargetsForm({ path, unit, forProject, onChange }) {
  const state = useLoad(
    () => Promise.all([get(`${path}/targets`).catch(nullIfMissing), get(`${path}/targets/suggested`)]),
    [path],
  );
  async function changed() {
    await state.reload();
    onChange?.();
  }
  async function save({ confidence, open_severity: severities, open_inherited: inherited, period, ...values }) {
    const json = { ...values, confidence: Number(confidence) };
    if ("max_open" in values) Object.assign(json, { open_severity: listOf(severities), open_inherited: inherited });
    if ("max_failures" in values) json.period = period;
    await call("PUT", `${path}/targets`, { json });
    await changed();
    return html`<${Done}>The targets are saved, and the gates have been checked again.<//>`;
  }
  const remove = () => send("DELETE", `${path}/targets`).then(changed);
  const form = ([stored, suggested]) => html`
    <p class="quiet">${stored?.inherited ? "These are the project's. Saving gives this dataset its own." : !stored && suggested.max_failures != null && "These are suggested from your last releases. Nothing holds until you save."}</p>
    <${Form} actions=${{ "Save targets": save }}>
      <${Fields} stored=${stored} suggested=${suggested} unit=${unit} forProject=${forProject} />
    <//>
    ${stored && !stored.inherited && html`<${Action} act=${remove} ask="Remove these targets?">Remove targets<//>`}
    <${PastReleases} suggested=${suggested} />`;
  return html`<${Loaded} state=${state}>${form}<//>`;
}
