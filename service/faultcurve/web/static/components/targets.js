// The stored targets of a project or a dataset. Three come first, with what the project's own releases suggest.
import { all, call, get, nullIfMissing, send } from "../lib/api.js";
import { useLoad } from "../lib/hooks.js";
import { html, useState } from "../lib/ui.js";
import { day, listOf, number } from "../lib/words.js";
import { Loaded } from "./basics.js";
import { Action, AMOUNT, Done, Field, Form, Tick } from "./forms.js";
import { Table } from "./table.js";

const OTHERS = {
  max_failures: ["Failures still to come, at most", { step: 1 }],
  period: ["…within this much time"],
  max_failure_rate: ["Failures per unit of time, at most"],
  min_mtbf: ["Time between failures, at least"],
  max_remaining: ["Failures remaining in all, at most", { step: 1 }],
  min_reliability: ["Chance of no failure, at least", { max: 0.9999, placeholder: "such as 0.9" }],
  mission_time: ["…over this much time"],
};
const CONFIDENCES = { 0.8: "80%", 0.9: "90%", 0.95: "95%", 0.99: "99%" };
const NUMBERS = ["None", "One", "Two", "Three", "Four", "Five"];
const WHOLE = { ...AMOUNT, step: 1 };

function record(counts, limit, verb) {
  if (counts.length < 2 || limit === "" || limit == null) return null;
  const met = counts.filter((count) => count <= Number(limit)).length;
  return `${met < counts.length ? NUMBERS[met] : met === 2 ? "Both" : "All"} of your last ${NUMBERS[counts.length].toLowerCase()} releases would have ${verb}.`;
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
    { title: "Budget that would have passed that day", align: "number", cell: (each) => number(each.passing_limit) },
    { title: `Failures in the first ${weeks} weeks`, align: "number", cell: (each) => number(each.failures) },
  ];
  return html`
    <${Table} label="Past releases" columns=${columns} rows=${releases.toReversed()} />
    <p class="quiet small">The gate passes only when it is sure, so the suggested budget is well above your usual number. A release that does not pass with it is riskier than usual.</p>`;
}

function Fields({ stored, suggested, suites, unit, forProject }) {
  const proposed = {
    max_open: suggested.max_open,
    open_severity: suggested.open_severity,
    open_inherited: suggested.open_inherited,
    failure_budget: suggested.failure_budget,
    time_unit: unit,
    releases_only: true,
  };
  const [start] = useState(stored ?? proposed);
  const [typed, setTyped] = useState({
    ...start,
    budget_period: start.budget_period ?? suggested.budget_period,
    open_severity: [start.open_severity ?? []].flat().join(", "),
  });
  const onInput = ({ target }) => setTyped({ ...typed, [target.name]: target.value });
  const field = (name, label, input) =>
    html`<${Field} name=${name} label=${label} initial=${typed[name]} onInput=${onInput} ...${input} />`;
  // The past is known for the suggested severities and weeks alone.
  const past = (name) => suggested.releases.map((each) => each[name]).filter((count) => count != null);
  const sameSeverities = String(listOf(typed.open_severity)) === String(suggested.open_severity);
  const samePeriod = typed.budget_period === suggested.budget_period;
  const confidence = start.confidence ?? 0.9;
  // With no ship dates there is nothing for a budget to run from.
  const hasOthers = Object.keys(OTHERS).some((name) => start[name] != null) || !suggested.releases.length;
  const runs = Object.fromEntries([...suites, start.tests_from ?? []].flat().map((name) => [name, name]));
  return html`
    <h3>Open blockers</h3>
    ${field("max_open", "At most this many open defects", { ...WHOLE, hint: sameSeverities && record(past("open_defects"), typed.max_open, "met this, by their own defects") })}
    ${field("open_severity", "…of these severities", { placeholder: "any" })}
    <${Tick} name="open_inherited" label="Also count those that earlier releases left open" defaultChecked=${start.open_inherited} />
    <h3>A budget for the first weeks</h3>
    ${field("failure_budget", "At most this many failures", { ...WHOLE, hint: samePeriod && record(past("passing_limit"), typed.failure_budget, "passed with this on their ship days") })}
    ${field("budget_period", "…within this time of the ship day", { hint: "Such as 4w or 10d." })}
    ${
      (suites.length > 0 || start.max_failing_tests != null) &&
      html`
        <h3>Red tests</h3>
        ${field("max_failing_tests", "At most this many red tests", WHOLE)}
        ${field("tests_from", "…in the newest run of", { choices: { ...(stored?.max_failing_tests != null && !stored.tests_from && { "": "each dataset itself" }), ...runs } })}`
    }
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

export function TargetsForm({ base, path, unit, forProject, onChange }) {
  const state = useLoad(
    () =>
      Promise.all([
        get(`${path}/targets`).catch(nullIfMissing),
        get(`${path}/targets/suggested`),
        all(`${base}/overview`),
      ]),
    [path],
  );
  async function changed() {
    await state.reload();
    onChange?.();
  }
  async function save({
    confidence,
    open_severity: severities,
    open_inherited: inherited,
    period,
    budget_period: length,
    tests_from: runs,
    ...values
  }) {
    const json = { ...values, confidence: Number(confidence) };
    if ("max_open" in values) Object.assign(json, { open_severity: listOf(severities), open_inherited: inherited });
    if ("max_failures" in values) json.period = period;
    if ("failure_budget" in values) json.budget_period = length;
    if ("max_failing_tests" in values) json.tests_from = runs;
    await call("PUT", `${path}/targets`, { json });
    await changed();
    return html`<${Done}>The targets are saved, and the gates have been checked again.<//>`;
  }
  const remove = () => send("DELETE", `${path}/targets`).then(changed);
  const form = ([stored, suggested, items]) => html`
    <p class="quiet">${stored?.inherited ? "These are the project's. Saving gives this dataset its own." : !stored && suggested.failure_budget != null && "These are suggested from your last releases. Nothing holds until you save."}</p>
    <${Form} actions=${{ "Save targets": save }}>
      <${Fields} stored=${stored} suggested=${suggested} suites=${items.filter((each) => each.origin === "runs").map((each) => each.dataset)} unit=${unit} forProject=${forProject} />
    <//>
    ${stored && !stored.inherited && html`<${Action} act=${remove} ask="Remove these targets?">Remove targets<//>`}
    <${PastReleases} suggested=${suggested} />`;
  return html`<${Loaded} state=${state}>${form}<//>`;
}
