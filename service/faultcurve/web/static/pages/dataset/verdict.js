// Can it ship? The verdict, its reasons, what is open, and the nearest way to a pass.
import { GateBadge, Warnings } from "../../components/basics.js";
import { OpenDefects } from "../../components/defects.js";
import { Action, Field, Form } from "../../components/forms.js";
import { TargetsForm } from "../../components/targets.js";
import { call, download, getTagged } from "../../lib/api.js";
import { html, useState } from "../../lib/ui.js";
import { capital, day, standing, withDays } from "../../lib/words.js";
import { RedTests } from "./red-tests.js";
import { Standings } from "./standings.js";

const BEFORE = {
  pass: "It can ship.",
  fail: "It cannot ship yet.",
  undecided: "The data cannot say that it can ship.",
};
const EARLY = { ...BEFORE, pass: "It is on track so far." };
const AFTER = {
  pass: "It meets its targets.",
  fail: "It misses its targets.",
  undecided: "The data cannot say that it meets its targets.",
};
const LISTED = 8;

function Evidence({ gate }) {
  const { open_defects: open, way_to_pass: way } = gate;
  const check = ({ decision, meaning, outcome }) =>
    html`<li class="decision"><${GateBadge} decision=${decision} /><p><b>${withDays(capital(meaning))}.</b> ${withDays(outcome)}</p></li>`;
  return html`
    <${Warnings} list=${[...gate.doubts, ...gate.remarks]} />
    <div class=${way ? "pair" : null}>
      <div><h3>Targets</h3><ul class="checks">${gate.checks.map(check)}</ul></div>
      ${way && html`<div><h3>The nearest way to a pass</h3><ul class="steps">${way.steps.map((step) => html`<li>${withDays(step)}</li>`)}</ul></div>`}
    </div>
    ${open && !gate.standings && html`<${OpenDefects} label="Open blockers" defects=${open.defects.slice(0, LISTED)} count=${open.known_open} />`}`;
}

function WeShipped({ path, release, gate, reload }) {
  const known = release.planned ? null : release.ship_date;
  // The page reloads by itself, and what is signed must be what was read before the form was opened.
  const [seen, setSeen] = useState(gate?.etag);
  async function save(json) {
    try {
      await call("PUT", `${path}/shipment`, { json, headers: seen ? { "If-Match": seen } : {} });
    } catch (error) {
      if (error.status !== 412) throw error;
      setSeen((await getTagged(`${path}/gate`)).etag);
      await reload();
      throw new Error("The verdict has changed, so nothing was signed. Read it again before you record it.");
    }
    await reload();
  }
  return html`
    <p class="quiet">This sets the ship date, and keeps today's verdict and forecast, to be set beside what comes.</p>
    <${Form} actions=${{ "Record it": save }}>
      <${Field} name="date" type="date" label="It shipped on" required initial=${known ?? new Date().toLocaleDateString("en-CA")} />
      <${Field} name="note" label="Note" maxlength="200" />
    <//>`;
}

export function Verdict(context) {
  const { path, dataset, origin, gate, targets, shipment, forecastJob, warnings, since, reload } = context;
  const [panel, setPanel] = useState(null);
  const toggle = (name, label, kind) =>
    html`<button class=${kind} aria-expanded=${panel === name} onClick=${() => setPanel(panel === name ? null : name)}>${label}</button>`;
  const { release } = origin;
  const isOut = !release || ["shipped", "retired"].includes(release.state);
  const title = gate
    ? (isOut ? AFTER : gate.far_from_shipping ? EARLY : BEFORE)[gate.decision]
    : targets
      ? "There is no verdict yet."
      : "Set targets, to get a verdict.";
  const canShip = release && origin.kept_up && forecastJob && !shipment && release.state !== "retired";
  const asOf = gate?.open_defects?.as_of ?? gate?.as_of;
  return html`
    <section class="card answer verdict ${gate?.decision}">
      <div class="card-head">
        <h2 class="lead">${gate && html`<${GateBadge} decision=${gate.decision} early=${gate.far_from_shipping} /> `}${title}</h2>
        <div class="row">
          ${toggle("targets", targets ? "Change targets" : "Set targets", targets ? null : "primary")}
          ${forecastJob && html`<${Action} act=${() => download(`${path}/report`, `${dataset.name}-report.html`, { since: since || null })}>Download report<//>`}
          ${canShip && toggle("shipped", "We shipped")}
        </div>
      </div>
      ${panel === "targets" && html`<div class="panel"><${TargetsForm} base=${context.base} path=${path} unit=${dataset.time_unit} onChange=${reload} /></div>`}
      ${panel === "shipped" && canShip && html`<div class="panel"><${WeShipped} path=${path} release=${release} gate=${gate} reload=${reload} /></div>`}
      ${gate && html`<${Evidence} gate=${gate} />`}
      ${gate?.standings && html`<${Standings} ...${context} />`}
      ${gate?.red_tests && html`<${RedTests} ...${context} />`}
      <${Warnings} list=${warnings} said=${gate?.reasons} />
      ${asOf && html`<p class="quiet small">${standing(release) && `${standing(release)}. `}This is as of ${day(asOf)}.</p>`}
    </section>`;
}
