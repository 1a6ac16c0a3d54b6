// Each dataset's two leading models, and the project's.

import { Card, Loaded } from "../../components/basics.js";
import { Table } from "../../components/table.js";
import { all, get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { link } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { spaced } from "../../lib/words.js";

const METHODS = { weighted_criteria: "Fits best", predictive: "Should predict best" };

export function Leaders({ project, base, items }) {
  const state = useLoad(
    () =>
      Promise.all([
        get(`${base}/leaderboard`),
        all("models"),
        ...Object.keys(METHODS).map((method) => all(`${base}/rankings`, { method })),
      ]),
    [String(items.map((item) => item.job))],
  );
  function show([board, models, ...rankings]) {
    const leaderIn = (list, dataset) => {
      const model = list.find((each) => each.dataset === dataset)?.entries[0]?.model;
      return model ? (models.find(({ id }) => id === model)?.name ?? spaced(model)) : "–";
    };
    const columns = [
      {
        title: "Dataset",
        cell: ({ dataset }) => html`<a href=${link(project, dataset, "models")}>Models of ${dataset}</a>`,
      },
      ...Object.values(METHODS).map((title, at) => ({ title, cell: ({ dataset }) => leaderIn(rankings[at], dataset) })),
    ];
    return html`
      <p>${board.summary} <a href=${link(project, "~leaderboard")}>See all the models</a>.</p>
      <${Table} label="Rankings" columns=${columns} rows=${items} keyOf=${({ dataset }) => dataset} />`;
  }
  return html`<${Card} title="Rankings"><${Loaded} state=${state}>${show}<//><//>`;
}
