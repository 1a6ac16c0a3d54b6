// Releases laid over each other at equal age.

import { plainAxis } from "../../charts/axis.js";
import { Chart } from "../../charts/chart.js";
import { nthStyle } from "../../charts/plot.js";
import { Card, Empty, Loaded } from "../../components/basics.js";
import { Field, Tick } from "../../components/forms.js";
import { get, pathOf } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { loadReleases, stagesOf } from "../../lib/releases.js";
import { link, useOption } from "../../lib/route.js";
import { html, useMemo } from "../../lib/ui.js";
import { duration, number } from "../../lib/words.js";

const MOST_COMPARED = 8;

function Overlay({ comparison, titleOf }) {
  const { release, others, median_of_others: median } = comparison;
  // An earlier release may be many times as old and as large, and this one must not shrink to a dot beside it.
  const [first, last] = [release.age[0], Math.max(release.age.at(-1), 0)];
  const isNear = (age) => age >= first && age <= last + Math.max(last - first, 13) / 2;
  const atMost = 3 * Math.max(5, release.cumulative.at(-1), others.length > 2 ? (median ?? 0) : 0);
  const line = (each) => ({
    label: titleOf(each.dataset),
    x: each.age.filter(isNear),
    y: each.cumulative.filter((_, at) => isNear(each.age[at])),
    format: (value) => number(Math.round(value)),
  });
  const series = useMemo(
    () => [
      { ...line(release), colour: "ink", width: 3.5 },
      ...others.map((each, at) => ({ ...line(each), ...nthStyle(at) })),
    ],
    [comparison],
  );
  const axis = plainAxis(`Age (${comparison.time_unit ?? "time"})`, (age) => `At ${duration(age, comparison)}`);
  return html`
    <p class="lead">${comparison.summary.replace(release.dataset, () => titleOf(release.dataset))}</p>
    <${Chart} title="Failures in all, by age" series=${series} axis=${axis} atMost=${atMost} height=${380} />
    ${series.map(({ label, y }) => y.at(-1) > atMost && html`<p class="quiet small">${label} is too large for this scale: it reaches ${number(y.at(-1))}.</p>`)}`;
}

/** The latest first, and the one to open on: the next release. */
async function load(base) {
  const { releases, others } = await loadReleases(base);
  const byStart = others.toSorted((a, b) => (b.start ?? "").localeCompare(a.start ?? ""));
  const next = stagesOf(releases).next.find((each) => each.dataset);
  return { items: [...releases.filter((each) => each.dataset), ...byStart], next };
}

function Comparison({ base, items, next }) {
  const releases = items.filter((item) => item.scope !== "product");
  const offered = releases.length > 1 ? releases : items;
  const titleOf = (name) => items.find((item) => item.dataset === name)?.title ?? name;
  const [release, setRelease] = useOption("release", (next ?? offered[0]).dataset);
  const [against, setAgainst] = useOption("against");
  const state = useLoad(
    () => get(`${base}/${pathOf("datasets", release)}/comparison`, { against: against || null }),
    [release, against],
  );
  const chosen = against ? against.split(",") : (state.value?.others.map((each) => each.dataset) ?? []);
  const toggle = (name) =>
    setAgainst((chosen.includes(name) ? chosen.filter((each) => each !== name) : [...chosen, name]).join(","));

  function choose(event) {
    setRelease(event.target.value);
    setAgainst("");
  }
  const tick = ({ dataset, title }) =>
    html`<${Tick} label=${title} checked=${chosen.includes(dataset)} onChange=${() => toggle(dataset)}
      disabled=${chosen.length >= MOST_COMPARED && !chosen.includes(dataset)} />`;
  return html`
    <${Card}>
      <${Loaded} state=${state}>${(comparison) => html`<${Overlay} comparison=${comparison} titleOf=${titleOf} />`}<//>
      <div class="fields">
        <${Field} label="Release" initial=${release} onInput=${choose} choices=${Object.fromEntries(offered.map(({ dataset, title }) => [dataset, title]))} />
      </div>
      <fieldset class="ticks"><legend>Against</legend>${offered.filter((item) => item.dataset !== release).map(tick)}</fieldset>
    <//>`;
}

export function Compare({ project, base }) {
  const tooFew = html`
    <${Empty} title="There is nothing to compare yet">
      <p class="quiet">This takes two releases. Split a tracker or an export by version, and each release gets a dataset.</p>
      <a class="button primary" href=${link(project, "~trackers")}>Go to the trackers</a>
    <//>`;
  const show = ({ items, next }) =>
    items.length < 2 ? tooFew : html`<${Comparison} base=${base} items=${items} next=${next} />`;
  return html`<${Loaded} state=${useLoad(() => load(base))}>${show}<//>`;
}
