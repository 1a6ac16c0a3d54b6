// Following every release: the choice, the grouping and the ship dates, as an export and a tracker share them.
import { html } from "../lib/ui.js";
import { Field, Tick } from "./forms.js";

const SPLITS = {
  affected_version: "Follow every release",
  component: "Follow every component",
  "": "Keep it all as one dataset",
};
const DEPTHS = {
  "": "Each version by itself",
  2: "By minor version: 2.4.1 is in 2.4",
  1: "By major version: 2.4.1 is in 2",
};

export const SplitFields = ({ split, depth, onInput }) => html`
  <${Field} name="split_by" label="What to follow" choices=${SPLITS} initial=${split ?? ""} onInput=${onInput} />
  ${
    split === "affected_version" &&
    html`<${Field} name="split_depth" label="Group versions" initial=${depth ?? ""}
      choices=${{ ...(depth && { [depth]: `By ${depth} numbers` }), ...DEPTHS }} />`
  }`;

export const TitlesTick = ({ checked }) =>
  html`<${Tick} name="keep_titles" label="Keep each defect's title, so that a blocker is more than a number" defaultChecked=${checked} />`;

/** A field for each release, the latest first. Their names are positions, since a version may be any text. */
export const DateFields = ({ releases, dates = {} }) =>
  releases.map(
    (release, at) =>
      html`<${Field} key=${release} name="date-${at}" type="date" label="${release} ships" initial=${Object.hasOwn(dates, release) ? dates[release] : null} />`,
  );

/** Those of the fields that differ from `dates`. */
export function changedDates(values, releases, dates = {}) {
  const pairs = releases.map((release, at) => [release, values[`date-${at}`] ?? null]);
  return Object.fromEntries(
    pairs.filter(([release, day]) => day !== (Object.hasOwn(dates, release) ? dates[release] : null)),
  );
}
