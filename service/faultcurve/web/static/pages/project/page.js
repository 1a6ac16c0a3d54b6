// A project, and its tabs.

import { Card, Loaded, NotHere, Tabs } from "../../components/basics.js";
import { TargetsForm } from "../../components/targets.js";
import { get, pathOf } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { useTitle } from "../../lib/titles.js";
import { html } from "../../lib/ui.js";
import { Compare } from "./compare.js";
import { Dates } from "./dates.js";
import { Leaderboard } from "./leaderboard.js";
import { Overview } from "./overview.js";
import { Sources } from "./sources.js";
import { Upload } from "./upload.js";
import { Webhooks } from "./webhooks.js";
import { Words } from "./words.js";

const Targets = ({ base }) => html`
  <${Card} title="When is a release good enough?" note="They hold for every release that has no targets of its own.">
    <${TargetsForm} base=${base} path=${base} unit="week" forProject />
  <//>`;

const TABS = {
  "": { label: "Overview", View: Overview },
  "~compare": { label: "Compare releases", View: Compare },
  "~leaderboard": { label: "Leaderboard", View: Leaderboard },
  "~dates": { label: "Ship dates", View: Dates },
  "~upload": { label: "Upload", View: Upload },
  "~trackers": { label: "Trackers", View: Sources },
  "~targets": { label: "Targets", View: Targets },
  "~words": { label: "Words", View: Words },
  "~webhooks": { label: "Notifications", View: Webhooks },
};

export function ProjectPage({ project, tab, item }) {
  const base = pathOf("projects", project);
  const found = useLoad(() => get(base));
  useTitle(found.value?.title, project);
  const View = TABS[tab]?.View ?? NotHere;
  const show = ({ description }) => html`
    <p class="subtitle">${description}</p>
    <${Tabs} base=${[project]} tabs=${TABS} current=${tab} />
    <${View} project=${project} base=${base} item=${item} />`;
  return html`<h1>${found.value?.title ?? project}</h1><${Loaded} state=${found}>${show}<//>`;
}
