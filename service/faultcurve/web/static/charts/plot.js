// From our description of a chart to uPlot's. A series is a `line`, `steps`, `points`, or a `band` of lower and upper.

import { colour } from "../lib/theme.js";
import { uPlot } from "../lib/ui.js";
import { number } from "../lib/words.js";

const FONT = "12px Inter, system-ui, sans-serif";
// Colours are Okabe and Ito's, which stay apart for colour-blind readers. The dashes do so in grey as well.
const DASHES = [[], [8, 4], [2, 3], [10, 3, 2, 3], [5, 5]];
export const nthStyle = (at) => ({ colour: `series-${at % 6}`, dash: DASHES[at % DASHES.length] });

/** The columns that uPlot draws, on one x, and for each series the first of its own. */
export function aligned(series, axis) {
  const tables = series.map((each) => [each.x.map(axis.place), ...(each.lower ? [each.lower, each.upper] : [each.y])]);
  let column = 1;
  const firsts = tables.map((table) => {
    column += table.length - 1;
    return column - table.length + 1;
  });
  return { data: tables.length > 1 ? uPlot.join(tables) : (tables[0] ?? [[]]), firsts };
}

function drawn(series) {
  const stroke = colour(series.colour);
  const shared = { stroke, alpha: series.faint ? 0.55 : 1, spanGaps: !series.lower, points: { show: false } };
  if (series.lower)
    return [
      { ...shared, width: 0 },
      { ...shared, width: 0 },
    ];
  if (series.kind === "points")
    return [{ ...shared, paths: () => null, points: { show: true, size: 8, fill: stroke } }];
  if (series.kind === "steps")
    return [
      {
        ...shared,
        width: 1,
        dash: series.dash,
        fill: `${stroke}${series.dash ? "26" : "55"}`,
        paths: uPlot.paths.stepped({ align: -1 }),
      },
    ];
  return [{ ...shared, width: series.width ?? 2.25, dash: series.dash?.map((each) => each * devicePixelRatio) }];
}

export function plotOptions({ series, firsts, axis, atLeast = 0, atMost = Infinity }, size, hooks) {
  const side = { stroke: colour("quiet"), font: FONT, labelFont: FONT, ticks: { show: false } };
  const labels = (_, ticks) => ticks.map((tick) => number(tick, 5));
  const widest = (_, values) => 18 + 7 * Math.max(2, ...(values ?? []).map((value) => value.length));
  const bands = series.flatMap((each, at) =>
    each.lower ? { series: [firsts[at] + 1, firsts[at]], fill: `${colour(each.colour)}30` } : [],
  );
  return {
    ...size,
    hooks,
    bands,
    series: [{}, ...series.flatMap(drawn)],
    legend: { show: false },
    padding: [26, 14, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), "Etc/UTC"),
    cursor: { y: false, points: { size: 8 }, dataIdx: (_plot, _series, index) => index },
    scales: {
      x: { time: Boolean(axis.dated) },
      y: {
        range: (_, least, most) => [Math.min(0, 1.05 * least), 1.05 * Math.min(Math.max(most, atLeast), atMost) || 1],
      },
    },
    axes: [
      {
        ...side,
        grid: { show: false },
        space: 80,
        size: 30,
        ...(axis.dated ? { values: DATE_TICKS } : { values: labels, label: axis.label }),
      },
      { ...side, grid: { stroke: colour("line"), width: 1 }, space: 44, values: labels, size: widest },
    ],
  };
}

// For ticks that are at least this many seconds apart.
const DATE_TICKS = [
  [31_536_000, "{YYYY}"],
  [2_419_200, "{MMM} {YYYY}"],
  [86_400, "{D} {MMM}"],
  [60, "{HH}:{mm}"],
  [0, "{HH}:{mm}:{ss}"],
].map((row) => [...row, null, null, null, null, null, null, 1]);
