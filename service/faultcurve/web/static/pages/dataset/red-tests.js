// The red tests of the newest run, with the flaky ones apart, and waiving some of them.
import { Group, useWaiving } from "../../components/waivers.js";
import { html } from "../../lib/ui.js";
import { count, day } from "../../lib/words.js";

const GROUPS = {
  red: "Red tests",
  flaky: "Flaky tests that are red now",
  not_run: "Tests that were red, and did not run",
  waived: "Waived tests",
};

function howLong({ red_since: since, runs }) {
  const days = Math.floor((Date.now() - Date.parse(since)) / 86_400_000);
  return html`${days > 0 ? count(days, "day") : "Under a day"}<small>${count(runs, "run")} since ${day(since)}</small>`;
}

export function RedTests({ gate: { red_tests: listed }, ...context }) {
  const tests = listed.items.map((each) => ({ ...each, id: each.name }));
  const waiving = useWaiving("test", tests, context, { tests_from: listed.dataset });
  const columns = [
    { title: "Test", cell: (each) => html`${waiving.tick(each)}${each.name}` },
    { title: "Red for", cell: howLong },
    ...waiving.columns,
  ];
  function group([state, label]) {
    const own = tests.filter((each) => (each.waiver ? "waived" : each.state) === state);
    return (
      own.length > 0 &&
      html`<${Group} key=${state} label=${label} count=${listed[state]} rows=${own} columns=${columns} action=${waiving.chooseAll(own)} />`
    );
  }
  return html`<p><b>${listed.summary}</b></p>${Object.entries(GROUPS).map(group)}${waiving.form}`;
}
