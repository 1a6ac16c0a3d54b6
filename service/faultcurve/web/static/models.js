// The rankings side by side with the criteria, and the charts of the models that are ticked.

import { all, get } from "./api.js";
import { chart } from "./chart.js";
import { fill, h, quiet, scrolling, section, table, warnings } from "./dom.js";
import { number, spaced } from "./words.js";

const USUAL_CRITERIA = ["sse", "rmse", "r_squared", "aic"];
const CHARTS = { "failure-rate": "Failure rate", residuals: "Residuals", trend: "Trend", convergence: "The optimizer's convergence" };
const ABOUT_THE_TOTAL = ["unbounded_total", "total_below_observed"];

export async function modelsSection(context) {
  const { base, job, dataset } = context;
  const path = `${base}/jobs/${job.id}`;
  const [fits, rankings, models, criteria, comparison] = await Promise.all([
    all(`${path}/fits`),
    all(`${base}/rankings`, { job: job.id }),
    all("models"),
    all("criteria"),
    optimizerComparison(context),
  ]);
  if (!fits.some((fit) => fit.status === "fitted")) return section("Models", quiet(`No model could be fitted. ${fits[0].reason}`));
  const leaders = rankings[0].entries.filter((entry) => !entry.same_curve_as).slice(0, 3);
  const drawn = new Set(leaders.map((entry) => entry.model));
  const query = () => ({ models: [...drawn].join(",") || "," });
  const draw = ([name, caption]) => chart(`${path}/charts/${name}.svg`, { caption, query: query() });
  const [curves, ...others] = Object.entries({ curves: "The ticked models' curves", ...CHARTS }).map(draw);
  function toggle(model, on) {
    drawn[on ? "add" : "delete"](model);
    for (const figure of [curves, ...others]) figure.update(query());
  }

  const catalogue = Object.fromEntries(models.map((model) => [model.id, model]));
  const rows = fits.map((fit) => ({ fit, heading: modelHeading(fit, catalogue[fit.model], drawn.has(fit.model), toggle) }));
  const shown = new Set(USUAL_CRITERIA);
  const holder = h("div");
  const redraw = () => fill(holder, sortableTable(rows, columns(rankings, criteria.filter(({ id }) => shown.has(id)))));
  const choice = ({ id, name }) => tick(name, shown.has(id), (on) => redraw(shown[on ? "add" : "delete"](id)));
  redraw();
  return section(
    "Models",
    quiet(
      `Fitted by ${spaced(job.settings.objective)} with the ${spaced(job.settings.optimizer.name)} optimizer. Each column of ranks is one method, `,
      "and 1 is best. A close fit to the past need not forecast well, so the forecast does not rest on the winner.",
    ),
    rankings[0].stale && warnings([{ message: `These are of version ${job.dataset_version}, and the newest is ${dataset.version}.` }]),
    holder,
    warnings(rankings.flatMap((ranking) => ranking.warnings.map(({ message }) => ({ message: `${spaced(ranking.method)}: ${message}` })))),
    h("details", {}, h("summary", {}, "Choose the criteria to show"), h("div", { class: "choices" }, criteria.map(choice))),
    curves,
    h("div", { class: "pair" }, others),
    comparison,
  );
}

const tick = (label, checked, change) =>
  h("label", {}, h("input", { type: "checkbox", checked, onchange: (event) => change(event.target.checked) }), " ", label);

function modelHeading(fit, model, drawn, toggle) {
  if (fit.status !== "fitted") return h("th", { scope: "row" }, model.name);
  const interval = (name) => fit.uncertainty.parameters[name];
  const parameters = Object.entries(fit.parameters).map(([name, value]) =>
    h("div", {}, `${name} = ${number(value, 4)}`, interval(name) && ` (95%: ${number(interval(name).lower)} to ${number(interval(name).upper)})`),
  );
  const flags = fit.warnings.filter(({ code }) => !ABOUT_THE_TOTAL.includes(code)).map(({ code }) => spaced(code));
  const summary = h("summary", {}, "parameters", flags.length > 0 && h("span", { class: "flag" }, ` · ${flags.join(", ")}`));
  const details = h("details", {}, summary, h("div", {}, `m(t) = ${model.formula}`), parameters, fit.uncertainty.reason, warnings(fit.warnings));
  return h("th", { scope: "row" }, tick(model.name, drawn, (on) => toggle(fit.model, on)), details);
}

/** Each column has a title, a value to sort by (least first), and a cell. */
function columns(rankings, criteria) {
  const ranks = rankings.map(({ method, entries, excluded, score_name: score }) => {
    const entry = (fit) => entries.find(({ model }) => model === fit.model);
    const hint = (fit) => (entry(fit) ? `${spaced(score)} ${number(entry(fit).score, 5)}` : excluded.find(({ model }) => model === fit.model)?.reason);
    return { title: `${spaced(method)} rank`, value: (fit) => entry(fit)?.rank, cell: (fit) => h("span", { title: hint(fit) }, number(entry(fit)?.rank)) };
  });
  const orders = { smaller: (value) => value, larger: (value) => -value, nearer_zero: Math.abs };
  const values = criteria.map(({ id, name, better }) => ({
    title: id,
    hint: name,
    reversed: better === "larger",
    value: (fit) => (fit.criteria[id] == null ? null : orders[better](fit.criteria[id])),
    cell: (fit) => number(fit.criteria[id], 4),
  }));
  const total = (fit) => [
    fit.expected_total == null ? h("span", { class: "flag" }, "no bound") : number(fit.expected_total, 4),
    fit.warnings.some(({ code }) => code === "total_below_observed") && h("small", { class: "flag" }, "below those seen"),
  ];
  return [...ranks, ...values, { title: "expected total", value: (fit) => fit.expected_total, cell: total }];
}

function sortableTable(rows, columns) {
  const cells = (fit) =>
    fit.status === "fitted"
      ? columns.map((column) => h("td", { class: "number" }, column.cell(fit)))
      : h("td", { class: "quiet", colspan: columns.length }, fit.reason);
  const lines = rows.map(({ fit, heading }) => ({ fit, element: h("tr", {}, heading, cells(fit)) }));
  const body = h("tbody");
  let [current, direction] = [null, 1];

  function sortBy(column) {
    [current, direction] = [column, column === current ? -direction : 1];
    const place = ({ fit }) => (column.value(fit) == null ? Number.MAX_VALUE : direction * column.value(fit));
    fill(body, lines.toSorted((a, b) => place(a) - place(b)).map((line) => line.element));
    for (const heading of headings) heading.removeAttribute("aria-sort");
    headings[columns.indexOf(column)].setAttribute("aria-sort", direction > 0 === !column.reversed ? "ascending" : "descending");
  }
  const headings = columns.map((column) =>
    h("th", { class: "number" }, h("button", { type: "button", title: column.hint, onclick: () => sortBy(column) }, column.title)),
  );
  sortBy(columns[0]);
  return scrolling("Models", h("table", { class: "models" }, h("thead", {}, h("tr", {}, h("th", {}, "Model"), headings)), body));
}

/** The newest job of each optimizer that solved the same problem, if there are several. */
async function optimizerComparison({ base, job, succeeded }) {
  const problem = ({ dataset_version, settings }) => JSON.stringify([dataset_version, settings.objective, settings.train_fraction, settings.range]);
  const alike = succeeded.filter((each) => problem(each) === problem(job)).reverse();
  const jobs = new Map(alike.map((each) => [each.settings.optimizer.name, each.id]));
  if (jobs.size < 2) return null;
  const { criterion, models } = await get(`${base}/optimizer-comparison`, { jobs: [...jobs.values()].join(",") });
  const cell = (run) => run && [number(run.objective, 6), h("small", {}, `${number(run.evaluations)} evaluations, ${number(run.seconds, 2)} s`)];
  const rows = models.map(({ model, runs }) => [model, ...[...jobs.values()].map((id) => cell(runs.find((run) => run.job === id)))]);
  return [h("h3", {}, `Each optimizer's best ${criterion}`), table("Optimizers", ["Model", ...jobs.keys()].map(spaced), rows)];
}
