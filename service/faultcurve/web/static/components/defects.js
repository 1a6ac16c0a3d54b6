// Defects in a table, each with its link into the tracker.
import { html } from "../lib/ui.js";
import { day, number } from "../lib/words.js";
import { Table } from "./table.js";

export const defectName = ({ id, url, title }) =>
  html`${url ? html`<a href=${url} target="_blank" rel="noreferrer">${id}</a>` : id}<span class="title"> ${title}</span>`;

const COLUMNS = [
  { title: "Open defect", cell: defectName },
  { title: "Severity", cell: (each) => each.severities.join(", ") },
  { title: "Component", cell: (each) => each.components.join(", ") },
  { title: "Open since", cell: (each) => day(each.created_at) },
];

export function OpenDefects({ label, defects, count }) {
  if (!defects.length) return null;
  const columns = COLUMNS.filter((column) => defects.some(column.cell));
  return html`
    <${Table} label=${label} kind="defects stacked" columns=${columns} rows=${defects} />
    ${count > defects.length && html`<p class="quiet small">And ${number(count - defects.length)} more.</p>`}`;
}
