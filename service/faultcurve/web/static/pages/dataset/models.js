// A dataset's models, and fitting again.

import { secondsOf, timeAxis } from "../../charts/axis.js";
import { Card } from "../../components/basics.js";
import { AMOUNT, Done, Field, Form, Tick } from "../../components/forms.js";
import { Table } from "../../components/table.js";
import { get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { html, useState } from "../../lib/ui.js";
import { number, spaced } from "../../lib/words.js";
import { JobModels } from "./model-table.js";

const SETS = {
  classic: "The 17 classic curves",
  all: "All 25 curves",
  extended: "Those and the classical models",
  covariate: "The effort models",
};
const OBJECTIVES = { least_squares: "Least squares", max_likelihood: "Maximum likelihood" };
const OPTIMIZERS = {
  auto: "Automatic",
  pso: "Particle swarm",
  firefly: "Firefly",
  ant_lion: "Ant lion",
  social_spider: "Social spider",
};
const WHOLE = { type: "number", step: 1, placeholder: "the usual" };

/** The newest job of each optimizer that solved the same problem, if there are several. */
function Optimizers({ base, succeeded }) {
  const problem = ({ dataset_version, settings }) =>
    JSON.stringify([dataset_version, settings.objective, settings.train_fraction, settings.range]);
  const jobs = new Map(
    succeeded
      .filter((each) => problem(each) === problem(succeeded[0]))
      .reverse()
      .map((each) => [each.settings.optimizer.name, each.id]),
  );
  const ids = [...jobs.values()].join(",");
  const { value } = useLoad(async () => jobs.size > 1 && get(`${base}/optimizer-comparison`, { jobs: ids }), [ids]);
  if (!value) return null;
  const cell = (run) => run && html`${number(run.objective, 6)}<small>${number(run.evaluations)} evaluations</small>`;
  const columns = [...jobs].map(([name, id]) => ({
    title: OPTIMIZERS[name],
    align: "number",
    cell: ({ runs }) => cell(runs.find((run) => run.job === id)),
  }));
  return html`
    <${Card} title="Each optimizer's best ${value.criterion}">
      <${Table} label="Optimizers" columns=${[{ title: "Model", cell: ({ model }) => spaced(model) }, ...columns]} rows=${value.models} />
    <//>`;
}

export function Models({ base, dataset, succeeded, start }) {
  const [job] = succeeded;
  const axis = timeAxis(dataset);
  const [swarm, setSwarm] = useState(false);
  async function fit({ optimizer, population, iterations, since, ...settings }) {
    const time = since && axis.dated ? Math.max(axis.time(secondsOf(since)), 0) : since;
    await start({
      ...settings,
      optimizer: { name: optimizer, population, iterations },
      range: time ? { since: time } : null,
    });
    return html`<${Done}>The job has started. Its results will show above.<//>`;
  }
  return html`
    ${job && html`<${JobModels} key=${job.id} base=${base} dataset=${dataset} job=${job} /><${Optimizers} base=${base} succeeded=${succeeded} />`}
    <${Card} title=${job ? "Fit again" : "Fit the models"}>
      <${Form} actions=${{ "Start job": fit }}>
        <${Field} name="models" label="Models" choices=${SETS} />
        <${Field} name="objective" label="Fitted by" choices=${OBJECTIVES} initial=${job?.settings.objective} />
        <${Field} name="optimizer" label="Optimizer" choices=${OPTIMIZERS} onInput=${(event) => setSwarm(event.target.value !== "auto")} />
        <${Field} name="population" label="Swarm size" ...${WHOLE} min="1" disabled=${!swarm} hint=${!swarm && "For the four swarms"} />
        <${Field} name="iterations" label="Iterations" ...${WHOLE} min="1" disabled=${!swarm} hint=${!swarm && "For the four swarms"} />
        <${Field} name="seed" label="Seed" ...${WHOLE} min="0" placeholder="0" />
        <${Field} name="train_fraction" label="Training fraction" ...${AMOUNT} max="1" placeholder="1" hint="The rest is held back as a test" />
        <${Field} name="since" label="Use the data from" ...${axis.dated ? { type: "date" } : { ...AMOUNT, placeholder: "time 0" }} />
        <div class="ticks"><${Tick} name="predictive_validity" label="Also judge each model step by step, which takes longer" /></div>
      <//>
    <//>`;
}
