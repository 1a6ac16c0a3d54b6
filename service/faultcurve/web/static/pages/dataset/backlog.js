// Found, closed and open in one chart, with the earlier releases behind, and when the open ones will be cleared.
import { dateAxis, secondsOf, shipMarks, timeAxis } from "../../charts/axis.js";
import { Chart } from "../../charts/chart.js";
import { Card, Failure, Warnings } from "../../components/basics.js";
import { OpenDefects } from "../../components/defects.js";
import { Field } from "../../components/forms.js";
import { get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { useOption } from "../../lib/route.js";
import { html, useMemo } from "../../lib/ui.js";
import { count, number, withDays, withoutAsOf } from "../../lib/words.js";

const EARLIER = 3;
const DASHES = [[], [6, 3], [2, 3]];
const PACES = {
  0.5: "Half as fast",
  1: "As lately",
  1.5: "50% faster",
  2: "Twice as fast",
  3: "Three times as fast",
};
const whole = (value) => number(Math.round(value));

/** Each is moved so that its ship day, or else its beginning, falls on this release's. */
function earlierReleases(comparison, dataset, [first, last]) {
  const { place } = timeAxis(dataset);
  return comparison.others.map((other, at) => {
    const points = other.age.map((age, n) => [place(dataset.end - comparison.age + age), other.cumulative[n]]);
    const shown = points.filter(([x]) => x >= first && x <= last);
    const label = `Found in ${other.dataset.replace(`${dataset.part_of}.`, "")}`;
    return {
      label,
      x: shown.map(([x]) => x),
      y: shown.map(([, y]) => y),
      colour: "observed",
      width: 1.5,
      faint: true,
      dash: DASHES[at],
      format: whole,
    };
  });
}

function seriesOf({ past, path }, comparison, dataset) {
  const dates = (points) => points.map((point) => secondsOf(point.date));
  const line = (points, field, style) => ({
    x: dates(points),
    y: points.map((point) => point[field]),
    format: whole,
    ...style,
  });
  const span = [dates(past)[0], dates([...past, ...path]).at(-1)];
  const coming = { x: dates(path), colour: "series-1", format: whole };
  return [
    ...(comparison ? earlierReleases(comparison, dataset, span).filter((each) => each.x.length > 1) : []),
    line(past, "found", { label: "Found", colour: "ink" }),
    line(past, "closed", { label: "Closed", colour: "series-2" }),
    line(past, "open", { label: "Open", colour: "series-1" }),
    ...(path.length > 1
      ? [
          line(path, "estimate", { label: "Open, forecast", colour: "series-1", dash: [7, 4] }),
          {
            ...coming,
            label: "90% interval",
            lower: path.map((each) => each.lower),
            upper: path.map((each) => each.upper),
          },
        ]
      : []),
  ];
}

export function Backlog({ path, dataset, origin, backlog, said }) {
  const [severity, setSeverity] = useOption("severity");
  const [pace, setPace] = useOption("pace", "1");
  const [downTo, setDownTo] = useOption("down_to", "0");
  const asked = (query) => get(`${path}/backlog`, { pace, down_to: downTo, ...query });
  const trial = useLoad(async () => {
    const all = pace === "1" && downTo === "0" ? backlog : await asked({});
    return { all, chosen: severity ? await asked({ severity }) : all };
  }, [severity, pace, downTo, JSON.stringify([backlog.as_of, backlog.known_open])]);
  const comparison = useLoad(
    async () => origin.release && get(`${path}/comparison`, { last: EARLIER }),
    [dataset.version],
  );
  const { all = backlog, chosen = backlog } = trial.value ?? {};
  const series = useMemo(
    () => seriesOf(all, comparison.value, { ...dataset, part_of: origin.part_of }),
    [all, comparison.value],
  );
  const severities = Object.entries(backlog.open_by_severity).map(([name, open]) => [
    name,
    `${name} (${number(open)})`,
  ]);
  // An earlier release may have been many times as large.
  const atMost = 2 * Math.max(5, all.past.at(-1)?.found ?? 0, ...all.path.map((each) => each.upper));
  const beyond = (backlog.past.at(-1)?.found ?? 0) - dataset.total_failures;
  return html`
    <${Card} title="Found, closed and open">
      <p aria-live="polite">${withDays(withoutAsOf(chosen.summary))}</p>
      ${backlog.past.length > 0 && html`<${Chart} title="Defects" series=${series} axis=${dateAxis} atMost=${atMost} marks=${shipMarks(origin.release)} />`}
      ${beyond > 0 && html`<p class="quiet small">Besides its ${count(dataset.total_failures, "failure")}, this has ${count(beyond, "defect")} found in another release or before the count began, and to be fixed here.</p>`}
      <div class="fields">
        <${Field} label="Ask about" initial=${severity} choices=${{ "": "All severities", ...Object.fromEntries(severities) }} onInput=${(event) => setSeverity(event.target.value)} />
        <${Field} label="When are they down to" type="number" min="0" initial=${downTo} onChange=${(event) => setDownTo(event.target.value || "0")} />
        <${Field} label="What if they are closed" initial=${pace} choices=${PACES} onInput=${(event) => setPace(event.target.value)} />
      </div>
      <${Failure} error=${trial.error} />
      <${Warnings} list=${chosen.warnings} said=${said} />
      ${chosen.defects.length > 0 && html`<details><summary>List the open defects</summary><${OpenDefects} label="Open defects" defects=${chosen.defects} count=${chosen.known_open} /></details>`}
    <//>`;
}
