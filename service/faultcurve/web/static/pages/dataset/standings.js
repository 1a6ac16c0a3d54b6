// Where each open defect stands for this release, and waiving or placing some of them.
import { Loaded } from "../../components/basics.js";
import { defectName } from "../../components/defects.js";
import { TrackerAddressForm } from "../../components/tracker-address.js";
import { Group, useWaiving } from "../../components/waivers.js";
import { all, get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html } from "../../lib/ui.js";
import { day } from "../../lib/words.js";
import { Placing } from "./placing.js";

const GROUPS = {
  in_it: "Open blockers",
  unplaced: "Unplaced: they may be in this release",
  vanished: "Vanished while open",
  inherited: "Inherited from earlier releases",
  waived: "Waived",
};
const MOST = 1000;
const versions = ({ versions: found, fix_versions: planned }) =>
  [found.join(", "), planned.length && `planned for ${planned.join(", ")}`].filter(Boolean).join("; ");
const COLUMNS = [
  { title: "Severity", cell: (each) => each.severities.join(", ") },
  { title: "Version", cell: versions },
  { title: "Status", cell: (each) => each.status },
  { title: "Open since", cell: (each) => day(each.created_at) },
];

function Groups({ standings, defects, trackerUrl, ...context }) {
  const waiving = useWaiving("defect", defects, context);
  const columns = [
    { title: "Open defect", cell: (each) => html`${waiving.tick(each)}${defectName(each)}` },
    ...COLUMNS,
    { title: "Place it", cell: (each) => each.unclear && html`<${Placing} defect=${each} ...${context} />` },
    ...waiving.columns,
  ];
  function group([standing, label]) {
    const own = defects.filter((each) => each.standing === standing);
    return (
      own.length > 0 &&
      html`<${Group} key=${standing} label=${label} count=${standings[standing]} rows=${own} columns=${columns} action=${waiving.chooseAll(own)} />`
    );
  }
  const mayLink = defects.length > 0 && (trackerUrl || defects.some((each) => !each.url));
  return html`
    ${Object.entries(GROUPS).map(group)}
    ${waiving.form}
    ${mayLink && html`<details><summary>${trackerUrl ? "Change the links" : "Link these to your tracker"}</summary><${TrackerAddressForm} base=${context.base} initial=${trackerUrl} onChange=${context.reload} /></details>`}`;
}

async function load({ base, path, dataset }) {
  const [{ items: defects }, about] = await Promise.all([
    get(`${path}/standings`, { standing: Object.keys(GROUPS), limit: MOST }),
    get(base),
  ]);
  const words = defects.some((each) => each.unclear) ? await all(`${base}/words`, { dataset: dataset.name }) : [];
  return { defects, words, trackerUrl: about.tracker_url };
}

export function Standings({ gate, ...context }) {
  const state = useLoad(() => load(context), [gate.etag]);
  const show = (loaded) => html`<${Groups} ...${context} ...${loaded} standings=${gate.standings} />`;
  return html`<p><b>${gate.standings.summary}</b></p><${Loaded} state=${state}>${show}<//>`;
}
