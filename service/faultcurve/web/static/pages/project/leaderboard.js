// Which model suits this project's software?

import { Card, Empty, Loaded, Warnings } from "../../components/basics.js";
import { Action, Field, Tick } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { all, download, get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { link, useOption } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { capital, number, spaced, toggled } from "../../lib/words.js";

const WORSE = { true: "Cannot tell", false: "Yes" };
const count = (title, field) => ({
  title,
  align: "number",
  sort: (entry) => entry[field],
  cell: (entry) => number(entry[field]),
});

function Board({ project, base, board, models, query }) {
  if (!board.entries.length)
    return html`<${Empty} title=${board.summary}><p>Fit a dataset, or choose another method.</p><//>`;
  const nameOf = (model) => models.find(({ id }) => id === model)?.name ?? spaced(model);
  const columns = [
    { title: "Model", sort: ({ model }) => nameOf(model), cell: ({ model }) => nameOf(model) },
    count("Mean rank", "mean_rank"),
    count("Wins", "wins"),
    count("Skipped", "skipped"),
    {
      title: "Worse than the leader",
      cell: (entry) => (entry === board.entries[0] ? "The leader" : (WORSE[entry.as_good_as_leader] ?? "–")),
    },
  ];
  const save = (kind) =>
    html`<${Action} act=${() => download(`${base}/leaderboard.${kind}`, `${project}-leaderboard.${kind}`, query)}>As ${kind.toUpperCase()}<//>`;
  return html`
    <${Card} title="Leaderboard" actions=${html`<div class="toolbar">${save("csv")}${save("svg")}</div>`}>
      <p class="lead">${board.summary}</p>
      <${Warnings} list=${board.warnings} />
      <${Table} label="Leaderboard" columns=${columns} rows=${board.entries} keyOf=${({ model }) => model} />
      <img key=${board.summary} class="drawing" alt="Each model's mean rank, as in the table" src="v1/${base}/leaderboard.svg?${new URLSearchParams(query)}" />
    <//>`;
}

export function Leaderboard({ project, base }) {
  const [method, setMethod] = useOption("method", "predictive");
  const [exclude, setExclude] = useOption("exclude");
  const query = exclude ? { method, exclude } : { method };
  const state = useLoad(
    () =>
      Promise.all([get(`${base}/leaderboard`, query), all(`${base}/overview`), all("models"), all("ranking-methods")]),
    [method, exclude],
    ([, items]) => (items.some((item) => item.updating) ? 1500 : 30_000),
  );
  function show([board, items, models, methods]) {
    const choices = Object.fromEntries(methods.map(({ id }) => [id, capital(spaced(id))]));
    const excluded = exclude.split(",").filter(Boolean);
    const columns = [
      {
        title: "Dataset",
        cell: ({ dataset }) =>
          html`<${Tick} label=${dataset} checked=${!excluded.includes(dataset)} onChange=${() => setExclude(toggled(excluded, dataset))} />`,
      },
      {
        title: "Left out because",
        cell: ({ dataset }) => board.left_out.find((each) => each.dataset === dataset)?.reason,
      },
      {
        title: "Rankings",
        cell: ({ dataset }) => html`<a href=${link(project, dataset, "models")}>Models of ${dataset}</a>`,
      },
    ];
    return html`
      <div class="fields"><${Field} label="Ranked by" choices=${choices} initial=${method} onInput=${(event) => setMethod(event.target.value)} /></div>
      <${Board} project=${project} base=${base} board=${board} models=${models} query=${query} />
      <${Card} title="Datasets" note="Untick those that should not count.">
        <${Table} label="Datasets" columns=${columns} rows=${items} keyOf=${({ dataset }) => dataset} />
      <//>`;
  }
  return html`<${Loaded} state=${state}>${show}<//>`;
}
