// The release gate under the stored targets, and under a target that the reader tries.

import { Card, GateBadge, Loaded } from "../../components/basics.js";
import { TargetsForm } from "../../components/targets.js";
import { get, nullIfMissing } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html, useState } from "../../lib/ui.js";
import { day, number, reasonsOf, unitOf } from "../../lib/words.js";
import { rateRange } from "./forecast-chart.js";

const Decision = ({ gate }) =>
  html`<div class="decision"><${GateBadge} decision=${gate.decision} /><p>${reasonsOf(gate.reasons)}<small>Asked for: ${gate.checks.map((check) => check.meaning).join("; ")}.${gate.as_of && ` As of ${day(gate.as_of)}.`}</small></p></div>`;

async function tryRate(path, rate) {
  if (!rate) return null;
  const [gate, wait] = await Promise.all([
    get(`${path}/gate`, { max_failure_rate: rate }),
    get(`${path}/testing-needed`, { target_rate: rate }),
  ]);
  return { gate, wait };
}

export function Gate({ path, dataset, now, trial }) {
  const [editing, setEditing] = useState(false);
  const stored = useLoad(
    async () => (await get(`${path}/targets`).catch(nullIfMissing)) && get(`${path}/gate`),
    [dataset.version],
  );
  const tried = useLoad(() => tryRate(path, trial.rate), [trial.rate]);
  const { usual, ...range } = rateRange(now, dataset);
  const edit = html`<button aria-expanded=${editing} onClick=${() => setEditing(!editing)}>${stored.value ? "Change targets" : "Set targets"}</button>`;
  const decision = (gate) =>
    gate
      ? html`<${Decision} gate=${gate} />`
      : html`<p class="quiet">No targets are stored. Set them, and this says pass, fail or undecided.</p>`;
  const outcome = (answer) =>
    answer &&
    html`<${Decision} gate=${answer.gate} /><p class="quiet">${answer.wait.summary.replace(answer.wait.trend.message, "")}</p>`;
  return html`
    <${Card} title="Can it ship?" actions=${edit}>
      <${Loaded} state=${stored}>${decision}<//>
      ${editing && html`<${TargetsForm} path=${path} unit=${dataset.time_unit} onChange=${stored.reload} />`}
      <label class="slider">
        <span>What if the target were at most <b>${number(trial.rate ?? usual)}</b> per ${unitOf(dataset)}? Drag to see.</span>
        <input type="range" ...${range} value=${trial.rate ?? usual} onInput=${(event) => trial.setRate(event.target.value)} />
      </label>
      <div aria-live="polite"><${Loaded} state=${tried}>${outcome}<//></div>
    <//>`;
}
