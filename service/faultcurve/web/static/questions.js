// The release questions, as one small form.

import { get } from "./api.js";
import { chart } from "./chart.js";
import { field, fill, form, h, quiet, section, select, warnings } from "./dom.js";
import { number, unitOf } from "./words.js";

const VERDICTS = {
  accept: () => "Accept: the data shows that the failure rate is within the target.",
  reject: () => "Reject: the data shows that the failure rate is above the target.",
  continue: (test) => `Continue: a further ${number(test.failure_free_time_to_accept)} of time without a failure would accept.`,
};
const lead = (text) => h("p", { class: "lead" }, text);
const inWords = (answer) => [lead(answer.summary.replace(answer.trend.message, "")), warnings(answer.warnings)];

export function figures(estimates, level = 0.9) {
  const range = ({ lower, upper }) => `${Math.round(100 * level)}%: ${number(lower ?? 0)} ${upper == null ? "or more" : `to ${number(upper)}`}`;
  const value = (each) =>
    each.estimate == null ? ["No bound", h("small", {}, "The data cannot limit it.")] : [number(each.estimate), h("small", {}, range(each))];
  return h("dl", { class: "figures" }, Object.entries(estimates).map(([name, each]) => h("div", {}, h("dt", {}, name), h("dd", {}, value(each)))));
}

function questions({ path, dataset }) {
  const unit = unitOf(dataset);
  const rate = `Failures per ${unit}, at most`;
  const mission = `Mission time (${unit})`;
  return {
    forecast: {
      label: "How many more failures?",
      inputs: { until: `Until time (it is now ${number(dataset.end, 4)})` },
      show: (answer, query) => [inWords(answer), chart(`${path}/charts/forecast.svg`, { description: answer.summary, query })],
    },
    "testing-needed": { label: "How much more testing?", inputs: { target_rate: rate }, show: inWords },
    reliability: {
      label: "Will a mission be clean?",
      inputs: { mission_time: mission },
      show: (answer) => [figures({ "Probability of no failure": answer.mission_reliability }), warnings(answer.warnings)],
    },
    "cheapest-release": {
      label: "When is release cheapest?",
      inputs: { test_cost: `Cost of testing per ${unit}`, test_fix_cost: "Cost of a fix in test", field_fix_cost: "Cost of a fix in the field" },
      show: inWords,
    },
    gate: {
      label: "Can we ship now?",
      inputs: { max_failure_rate: rate },
      show: (answer) => [lead(`Decision: ${answer.decision}`), answer.reasons.map((reason) => h("p", {}, reason)), warnings(answer.warnings)],
    },
    demonstration: {
      label: "Demonstration test",
      inputs: { target_rate: rate },
      show: (test, query) => [
        lead(VERDICTS[test.decision](test)),
        quiet("This test assumes that the software did not change while the data was collected."),
        chart(`${path}/demonstration.svg`, { description: `Demonstration chart: ${test.decision}`, query }),
      ],
    },
  };
}

export function questionsSection(context) {
  const offered = Object.entries(questions(context)).filter(([route]) => context.hasForecast || route === "demonstration");
  const holder = h("div");
  const chooser = select("question", offered.map(([route, { label }]) => [route, label]));

  function choose() {
    const [route, { inputs, show }] = offered[chooser.selectedIndex];
    const input = (name) => h("input", { name, type: "number", min: 0, step: "any", required: true });
    const fields = Object.entries(inputs).map(([name, label]) => field(label, input(name)));
    fill(holder, form(fields, "Ask", async (query) => show(await get(`${context.path}/${route}`, query), query)));
  }
  chooser.addEventListener("change", choose);
  choose();
  return section("Release questions", h("div", { class: "row" }, field("Question", chooser)), holder);
}
