// The budget of failures, burning down from the ship day.
import { dateAxis, secondsOf } from "../../charts/axis.js";
import { Chart } from "../../charts/chart.js";
import { Card } from "../../components/basics.js";
import { html, useMemo } from "../../lib/ui.js";
import { count, day, number, withDays } from "../../lib/words.js";

const format = (value) => number(Math.round(value));

function seriesOf({ past, ahead }) {
  const column = (points, field) => points.map((point) => point[field]);
  const dates = (points) => column(points, "date").map(secondsOf);
  const all = dates([...past, ...ahead]);
  return [
    { label: "Left", x: dates(past), y: column(past, "left"), colour: "ink", format },
    { label: "Forecast", x: dates(ahead), y: column(ahead, "left"), colour: "series-0", dash: [7, 4], format },
    {
      label: "90% interval",
      x: dates(ahead),
      lower: column(ahead, "lower"),
      upper: column(ahead, "upper"),
      colour: "series-0",
      format,
    },
    { label: "Nothing left", x: [all[0], all.at(-1)], y: [0, 0], colour: "series-1", format },
  ].filter((each) => each.x.length > 1);
}

export function Budget({ gate: { budget, etag } }) {
  const series = useMemo(() => seriesOf(budget), [etag]);
  return html`
    <${Card} title="Budget of failures" note="${count(budget.limit, "failure")} from ${day(budget.first_day)} to ${day(budget.last_day)}.">
      <p class="lead">${withDays(budget.summary)}</p>
      ${budget.probably_lost && (budget.stage === "under_way" || budget.unconfirmed > 0) && html`<p class="notice">It is ${budget.spent > budget.limit ? "" : "probably "}lost. See what its users are meeting, and whether that needs a hotfix.</p>`}
      <${Chart} title="Failures left in the budget" series=${series} axis=${dateAxis} height=${240} />
    <//>`;
}
