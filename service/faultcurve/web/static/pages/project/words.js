// The team's own words for statuses, severities, types and versions, and how each is read.
import { Card, Empty, Loaded } from "../../components/basics.js";
import { Done, Form } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { choicesFor, same } from "../../components/word-choices.js";
import { all, call } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html, useState } from "../../lib/ui.js";
import { number } from "../../lib/words.js";

const KINDS = { statuses: "Statuses", severities: "Severities", types: "Types", versions: "Versions" };
const asks = (each) => !each.sure && each.not_closed > 0;
const AT_FIRST = 12;

function Kind({ kind, words, changes, onChange }) {
  const [whole, setWhole] = useState(false);
  const [title, choices] = [KINDS[kind], choicesFor(kind, words)];
  function choice(each) {
    const value = changes.has(each.word) ? (changes.get(each.word) ?? "") : each.taught ? each.reading : "";
    const options = { "": "as we read it", ...(each.taught && same([each.reading])), ...choices };
    return html`
      <select aria-label="Read ${each.word} as" value=${value} onChange=${(event) => onChange(each.word, event.target.value || null)}>
        ${Object.entries(options).map(([name, text]) => html`<option value=${name}>${text}</option>`)}
      </select>`;
  }
  const reading = (each) =>
    each.sure
      ? (choices[each.reading] ?? each.reading)
      : html`<span class="badge ${asks(each) ? "undecided" : ""}">${each.reading ? `Probably ${each.reading}` : "Not known"}</span>`;
  const columns = [
    { title: "Word", cell: (each) => each.word },
    { title: "Records", align: "number", cell: (each) => number(each.count) },
    { title: "Not closed", align: "number", cell: (each) => number(each.not_closed) },
    { title: "It is read as", cell: reading },
    { title: "Read it as", cell: choice },
  ];
  const rows = whole ? words : words.filter((each, at) => at < AT_FIRST || asks(each) || each.taught);
  return html`
    <div class="wide">
      <h3>${title}</h3>
      <${Table} label=${title} kind="stacked" columns=${columns} rows=${rows} keyOf=${(each) => each.word} />
      ${rows.length < words.length && html`<button type="button" class="plain" onClick=${() => setWhole(true)}>Show all ${number(words.length)}</button>`}
    </div>`;
}

export function Words({ base }) {
  const state = useLoad(() => all(`${base}/words`));
  const [changes, setChanges] = useState({});
  async function save() {
    const json = Object.fromEntries(Object.entries(changes).map(([kind, words]) => [kind, Object.fromEntries(words)]));
    await call("PATCH", `${base}/words`, { json });
    await state.reload();
    setChanges({});
    return html`<${Done}>The words are saved, and the defects have been counted again.<//>`;
  }
  function show(words) {
    if (!words.length)
      return html`<${Empty} title="There are no defects yet"><p class="quiet">Their words appear here once you upload an export or connect a tracker.</p><//>`;
    function section(kind) {
      const own = words.filter((each) => each.kind === kind);
      const onChange = (word, reading) => setChanges({ ...changes, [kind]: new Map(changes[kind]).set(word, reading) });
      return (
        own.length > 0 &&
        html`<${Kind} key=${kind} kind=${kind} words=${own} changes=${changes[kind] ?? new Map()} onChange=${onChange} />`
      );
    }
    return html`
      <${Card} title="Your words" note="A word that we cannot read keeps a release from passing, if an open defect that may count has it. What you say here holds for later uploads and syncs.">
        <${Form} actions=${{ "Save words": save }}>${Object.keys(KINDS).map(section)}<//>
      <//>`;
  }
  return html`<${Loaded} state=${state}>${show}<//>`;
}
