// The fields that correct how a file is read, and the query that they make.
import { MEANINGS } from "../../components/reading.js";
import { listOf, SCOPES, spaced } from "../../lib/words.js";

const oneOf = (...values) => ({
  choices: { "": "automatic", ...Object.fromEntries(values.map((value) => [value, spaced(value)])) },
});
const SEVERAL = { placeholder: "with commas between" };
export const OPTIONS = {
  meaning: ["The values are", { choices: { "": "automatic", ...MEANINGS } }],
  scope: ["The data covers", { choices: { "": "automatic", ...SCOPES } }],
  value_column: ["Column of values"],
  time_column: ["Column of time or dates"],
  covariate_columns: ["Columns of test effort"],
  id_column: ["Column of defects' ids"],
  type_column: ["Column of defects' types"],
  version_column: ["Column of affected versions"],
  fix_version_column: ["Columns of planned versions"],
  status_column: ["Column of statuses"],
  severity_column: ["Column of severities"],
  component_column: ["Column of components"],
  time_meaning: ["Times are the intervals'", oneOf("ends", "starts", "lengths")],
  time_unit: ["Unit of time"],
  start: ["Date at time 0", { type: "date" }],
  end: ["End of observation"],
  sheet: ["Sheet"],
  table: ["Table", { type: "number" }],
  header_row: ["Header row", { type: "number" }],
  last_row: ["Last row", { type: "number" }],
  date_order: ["Dates", oneOf("day_first", "month_first", "year_first")],
  decimal: ["Decimal mark", oneOf("point", "comma")],
  separator: ["Separator", oneOf("comma", "semicolon", "tab", "pipe", "spaces", "aligned", "none")],
  encoding: ["Encoding"],
  period: ["Count defects per", oneOf("day", "week", "month")],
  bugs_only: ["Rows to count", { choices: { "": "only defects", false: "issues of every kind" } }],
  bug_type: ["Types or labels that mark a bug", SEVERAL],
  exclude_resolution: ["Resolutions to leave out", SEVERAL],
  affected_version: ["Only this version"],
  severity: ["Only this severity"],
  component: ["Only this component"],
  label: ["Only this label"],
  closed_status: ["Statuses that mean closed", SEVERAL],
  keep_file: ["The file itself", { choices: { "": "keep, for any reader to download", false: "do not keep" } }],
  since: ["Only defects since", { type: "date" }],
  until: ["Only defects before", { type: "date" }],
  split_only: ["Follow only these, such as 2.*", SEVERAL],
  split_group: ["Follow as groups, such as old=1.*", SEVERAL],
  split_min_failures: ["Fewest failures to follow one", { type: "number" }],
};
const LISTS = Object.keys(OPTIONS).filter((option) => OPTIONS[option][1] === SEVERAL);

/** What the fields can show of how a dataset was counted. The rest is sent as it was. */
export function inFields(counting) {
  const fitsOne = (option, values) => (LISTS.includes(option) ? !values.join("").includes(",") : values.length === 1);
  const fits = ([option, value]) => option in OPTIONS && fitsOne(option, [value].flat());
  const text = (value) =>
    [value]
      .flat()
      .join(", ")
      .replace(/T00:00:00Z$/, "");
  return Object.fromEntries(
    Object.entries(counting)
      .filter(fits)
      .map(([option, value]) => [option, text(value)]),
  );
}

export function queryOf(counting, typed, { split_by: by, split_depth: depth, keep_titles: titles }) {
  const shown = inFields(counting);
  const lists = LISTS.filter((option) => option in typed).map((option) => [option, listOf(typed[option])]);
  const lasting = Object.entries(counting).filter(([option]) => !(option in shown));
  // Those of one split say nothing of another.
  const applies = ([option]) => !option.startsWith("split_") || (by && by === (counting.split_by ?? by));
  const options = Object.fromEntries([...lasting, ...Object.entries(typed), ...lists].filter(applies));
  const split = { split_by: by || null, split_depth: (by === "affected_version" && depth) || null };
  return { ...options, ...split, keep_titles: titles || null };
}
