// Settling what is unclear about a defect, from its own row.
import { Failure } from "../../components/basics.js";
import { choicesFor, knownWords, latestFirst, same } from "../../components/word-choices.js";
import { call } from "../../lib/api.js";
import { useAction } from "../../lib/hooks.js";
import { html } from "../../lib/ui.js";

const KINDS = { version: "versions", severity: "severities", status: "statuses", type: "types" };

/** A missing version is this defect's own matter. A word is taught for all that have it. */
function waysToPlace({ id, unclear: { cause, word }, has_version: hasVersion }, { base, path, words, origin }) {
  const [kind, ways] = [KINDS[cause], []];
  if (cause === "version" && !hasVersion) {
    const releases = latestFirst([...new Set([origin.release?.name ?? [], knownWords(kind, words)].flat())]);
    const save = (release) => call("PATCH", `${path}/placements`, { json: { defects: { [id]: release } } });
    ways.push({ label: "This one was found in", choices: same(releases), save });
  }
  const taught = word || (["severity", "type"].includes(cause) && "(none)");
  if (kind && taught) {
    const save = (reading) => call("PATCH", `${base}/words`, { json: { [kind]: { [taught]: reading } } });
    ways.push({ label: `Read every ${cause} "${taught}" as`, choices: choicesFor(kind, words), save });
  }
  return ways;
}

export function Placing({ defect, reload, ...context }) {
  const ways = waysToPlace(defect, context);
  const { error, run } = useAction((at, value) => ways[at].save(value).then(reload));
  function onSubmit(event) {
    event.preventDefault();
    const [chosen] = event.target.elements.choice.selectedOptions;
    run(chosen.dataset.way, chosen.value);
  }
  const group = ({ label, choices }, at) =>
    html`<optgroup label=${label}>${Object.entries(choices).map(([value, text]) => html`<option data-way=${at} value=${value}>${text}</option>`)}</optgroup>`;
  if (!ways.length) return html`<small>${defect.why}</small>`;
  return html`
    <form class="toolbar" onSubmit=${onSubmit}>
      <select name="choice" required aria-label="Place ${defect.id}"><option value="">${ways[0].label}…</option>${ways.map(group)}</select>
      <button>Place</button>
    </form>
    <${Failure} error=${error} />`;
}
