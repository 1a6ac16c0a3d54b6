// Connecting a tracker, or changing the connection, with a preview of what will count.

import { Card, Facts, Failure, Warnings } from "../../components/basics.js";
import { Done, Field, Form, NAME } from "../../components/forms.js";
import { leftOut } from "../../components/reading.js";
import { SplitFields, TitlesTick } from "../../components/splitting.js";
import { call, pathOf } from "../../lib/api.js";
import { goLater, link } from "../../lib/route.js";
import { html, useState } from "../../lib/ui.js";
import { count, listOf, number } from "../../lib/words.js";
import { TRACKERS } from "./trackers.js";

const LISTS = {
  bug_type: "Types or labels that mark a defect",
  affected_version: "Only these versions",
  severity: "Only these severities",
  component: "Only these components",
  label: "Only these labels",
  exclude_resolution: "Resolutions to leave out",
  closed_status: "Statuses that mean closed, if not the tracker's",
};
const SCHEDULES = { "0 * * * *": "Every hour", "0 3 * * *": "Every night", "*/10 * * * *": "Every ten minutes" };
// Settings that this form has no field for stay as they are.
const KEPT = ["since", "until", "scope", "split_min_failures", "full_sync_days", "job"];

function bodyOf({ name, split_depth: depth, bugs_only: bugs, ...values }, source) {
  const kept = [...KEPT, ...(values.split_by ? ["split_group", "split_only"] : [])].map((each) => [each, source[each]]);
  const lists = Object.keys(LISTS).map((each) => [each, listOf(values[each])]);
  const split = values.split_by && depth ? { split_depth: Number(depth) } : {};
  return { ...values, ...Object.fromEntries([...kept, ...lists]), ...split, bugs_only: bugs === "true" };
}

function Preview({ preview }) {
  if (!preview.ok) return html`<${Failure} error=${preview.error} />`;
  const seen = count(preview.issues_seen, "issue");
  const parts = Object.entries(preview.parts).map(([value, total]) => `${value} (${number(total)})`);
  return html`
    <${Done}>Connected. Of ${preview.complete ? `all ${seen}` : `the oldest ${seen}`}, ${number(preview.counted)} would count.<//>
    <${Facts} of=${{ "Left out": leftOut(preview.left_out), "Split into": parts.join(", ") }} />
    <${Warnings} list=${preview.warnings} />`;
}

export function SourceForm({ project, base, source = {}, taken = [] }) {
  const [kind, setKind] = useState(source.tracker ?? "github");
  const [split, setSplit] = useState(source.name ? source.split_by : "affected_version");
  const tracker = TRACKERS[kind];
  const pathFor = (values) => `${base}/${pathOf("sources", source.name ?? values.dataset)}`;
  const field = (name, label, input) =>
    html`<${Field} key=${name} name=${name} label=${label} initial=${source[name]} ...${input} />`;
  const actions = {
    "Test connection": async (values) =>
      html`<${Preview} preview=${await call("POST", `${pathFor(values)}/preview`, { json: bodyOf(values, source) })} />`,
    "Save and sync": async (values) => {
      if (!source.name && taken.includes(values.dataset))
        throw new Error("A tracker has that name already. Name another dataset.");
      const go = goLater();
      await call("PUT", pathFor(values), { json: bodyOf(values, source) });
      go(project, "~trackers");
      return html`<${Done}>It is saved. <a href=${link(project, "~trackers")}>See the sync</a><//>`;
    },
  };
  const names = Object.fromEntries(Object.entries(TRACKERS).map(([id, { name }]) => [id, name]));
  const schedule = source.schedule ?? "0 * * * *";
  return html`
    <${Card} title=${source.name ? `Change ${source.name}` : "Connect a tracker"} note="faultcurve only reads, and keeps no titles unless you ask. The credential is stored encrypted.">
      <${Form} actions=${actions}>
        <h3>Where</h3>
        ${field("tracker", "Tracker", { initial: kind, choices: names, onInput: (event) => setKind(event.target.value) })}
        ${field("url", "Address", { type: "url", ...tracker.url })}
        ${field("project", tracker.project, { required: true })}
        ${field("credential", tracker.credential, { type: "password", autocomplete: "off", placeholder: source.has_credential ? "unchanged" : "" })}
        ${Object.entries(tracker.more ?? {}).map(([name, [label, input]]) => field(name, label, input))}
        <h3>What to follow</h3>
        <${SplitFields} split=${split} depth=${source.split_depth} onInput=${(event) => setSplit(event.target.value)} />
        ${field("dataset", "Dataset name", { ...NAME, initial: source.dataset ?? "defects" })}
        <${TitlesTick} checked=${source.keep_titles} />
        ${split === "affected_version" && html`<p class="quiet wide">${tracker.undated ? `${tracker.name} dates no release: give the ship dates on their tab, after the first sync.` : `Ship dates come from ${tracker.name}. You can add to them on their tab.`}</p>`}
        <details class="wide">
          <summary>What counts, and how often to sync</summary>
          <div class="fields">
            ${field("bugs_only", "Issues", { initial: source.bugs_only ?? true, choices: { true: "Only defects", false: "Of every kind" } })}
            ${Object.entries(LISTS).map(([name, label]) => field(name, label, { initial: source[name]?.join(", "), placeholder: "with commas between", hint: name }))}
            ${field("period", "Count per", { initial: source.period ?? "week", choices: { day: "Day", week: "Week", month: "Month" } })}
            ${field("schedule", "Sync", { initial: schedule, choices: { [schedule]: schedule, ...SCHEDULES } })}
          </div>
        </details>
      <//>
    <//>`;
}
