// The models that are ticked, against the data.

import { plainAxis, timeAxis } from "../../charts/axis.js";
import { Chart } from "../../charts/chart.js";
import { nthStyle } from "../../charts/plot.js";
import { Card, Choice, Loaded } from "../../components/basics.js";
import { get, nullIfMissing, pathOf } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { useOption } from "../../lib/route.js";
import { html, useMemo } from "../../lib/ui.js";

const POINTS = 600;
const ofCurve =
  (field) =>
  ({ curve }) => ({ x: curve.time, y: curve[field] });
const diagonal = () => ({ label: "Perfect", x: [0, 1], y: [0, 1], colour: "observed" });
const VIEWS = {
  curves: {
    label: "Curves",
    title: "Failures in all",
    line: ({ curve, ahead }) => ({
      x: [...curve.time, ...(ahead?.time.slice(1) ?? [])],
      y: [...curve.mean, ...(ahead?.mean.slice(1) ?? [])],
    }),
    behind: (fit) => ({
      label: "Observed",
      ...ofCurve("observed")(fit),
      colour: "ink",
      kind: fit.curve.time.length < 80 ? "points" : null,
    }),
  },
  rate: { label: "Rate", title: "Failures per unit of time", line: ofCurve("intensity") },
  residuals: { label: "Residuals", title: "Observed less the model", line: ofCurve("residuals") },
  search: {
    label: "Search",
    title: "The best objective so far",
    axis: plainAxis("Evaluations"),
    line: ({ convergence }) => convergence && { x: convergence.evaluations, y: convergence.objective },
  },
  u: {
    label: "u-plot",
    title: "Bias of the predictions",
    axis: plainAxis("Probability"),
    line: (fit) => fit.predictive_validity?.u_plot,
    behind: diagonal,
  },
  y: {
    label: "y-plot",
    title: "Drift of that bias",
    axis: plainAxis("Share of time"),
    line: (fit) => fit.predictive_validity?.y_plot,
    behind: diagonal,
  },
};

/** The forecast's interval, and the curves over it. One that runs away is cut off, or it would flatten the others. */
function overForecast(series, { path, observed_failures: seen }) {
  const totals = (end) => path.map((point) => (point[end] == null ? null : seen + point[end]));
  const band = {
    label: "Forecast, 90% interval",
    x: path.map(({ time }) => time),
    lower: totals("lower"),
    upper: totals("upper"),
    colour: "ink",
  };
  const top = 2 * (band.upper.at(-1) ?? Number.POSITIVE_INFINITY);
  return [band, ...series.map((each) => ({ ...each, y: each.y.map((value) => (value > top ? null : value)) }))];
}

function Drawn({ fits, forecast, dataset }) {
  const [chosen, choose] = useOption("chart", "curves");
  const offered = Object.entries(VIEWS).filter(([, { line }]) => fits.some(line));
  const [name, view] = offered.find(([each]) => each === chosen) ?? offered[0];
  const series = useMemo(() => {
    const lines = fits.flatMap((fit, at) =>
      view.line(fit) ? { label: fit.name, ...view.line(fit), ...nthStyle(at) } : [],
    );
    const drawn = view.behind ? [view.behind(fits[0]), ...lines] : lines;
    return name === "curves" && forecast ? overForecast(drawn, forecast) : drawn;
  }, [fits, name]);
  return html`
    <${Choice} label="Chart" choices=${Object.fromEntries(offered.map(([each, { label }]) => [each, label]))} value=${name} onChange=${choose} />
    <${Chart} title=${view.title} series=${series} axis=${view.axis ?? timeAxis(dataset)} />`;
}

export function ModelCharts({ path, dataset, models, until }) {
  const fetch = (model) => get(`${path}/${pathOf("fits", model)}`, { points: POINTS, until }).catch(nullIfMissing);
  const state = useLoad(async () => {
    const [forecast, ...fits] = await Promise.all([until && get(`${path}/forecast`, { until }), ...models.map(fetch)]);
    return { forecast, fits: fits.filter((fit) => fit?.curve) };
  }, [String(models), until]);
  const show = ({ fits, forecast }) =>
    fits.length
      ? html`<${Drawn} fits=${fits} forecast=${forecast} dataset=${dataset} />`
      : html`<p class="quiet">Tick a model below to draw it.</p>`;
  return html`<${Card}><${Loaded} state=${state}>${show}<//><//>`;
}
