// The answer in one sentence, then the chart, the track record and the gate.

import { Empty, Loaded, Stat, Warnings } from "../../components/basics.js";
import { Action } from "../../components/forms.js";
import { download, get } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { useOption } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { day, unitOf } from "../../lib/words.js";
import { ForecastChart } from "./forecast-chart.js";
import { Gate } from "./gate.js";
import { ShipDay } from "./ship-day.js";
import { TrackRecord } from "./track-record.js";

// The subtitle has it.
const AS_OF = /This is as of \S+$/;

export const NoForecast = ({ running, start }) => html`
  <${Empty} title=${running ? "The forecast is on its way" : "There is no forecast yet"}>
    ${running ? html`<p class="quiet">It will show here by itself.</p>` : html`<${Action} act=${() => start({})}>Make the forecast<//>`}
  <//>`;

function Forecast(context) {
  const { base, path, dataset, forecastJob, running, start } = context;
  const job = `${base}/jobs/${forecastJob.id}`;
  const [horizon, setHorizon] = useOption("horizon");
  const [rate, setRate] = useOption("rate");
  const usual = useLoad(async () => {
    const [forecast, now] = await Promise.all([get(`${job}/forecast`), get(`${job}/reliability`)]);
    return { forecast, now };
  }, [dataset.version]);
  const end = usual.value?.forecast.end;
  const asked = useLoad(
    async () => (end && horizon > 0 ? get(`${job}/forecast`, { until: end + Number(horizon) }) : null),
    [end, horizon],
  );

  function show({ forecast, now }) {
    const answer = asked.value ?? forecast;
    const trial = { horizon: Number(horizon) || forecast.until - end, setHorizon, rate: Number(rate) || null, setRate };
    // A living project's last period is always unfinished. The Data tab says so.
    const ofData = dataset.warnings.filter(({ code }) => code !== "unfinished_period");
    const notes = [...answer.warnings, ...ofData, ...(asked.error ? [asked.error] : [])];
    return html`
      <section class="card answer">
        <p class="lead" aria-live="polite">${answer.summary.replace(answer.trend.message, "").replace(AS_OF, "").trim()}</p>
        <p class="quiet">${answer.until_date && `That is by ${day(answer.until_date)}. `}${answer.trend.message}</p>
        ${forecast.stale && !running && html`<${Action} act=${() => start({})}>Forecast from the newest data<//>`}
        <${ForecastChart} ...${context} job=${job} forecast=${forecast} now=${now} trial=${trial} />
        <dl class="stats">
          <${Stat} label="Failures per ${unitOf(dataset)} now" words=${now.in_words.failure_rate} />
          <${Stat} label="Time between failures (${unitOf(dataset)})" words=${now.in_words.mtbf} />
          ${dataset.scope !== "product" && html`<${Stat} label="Failures remaining in all" words=${now.in_words.remaining_failures} />`}
        </dl>
        <${Warnings} list=${notes} />
        <div class="card-foot">
          <p class="quiet small">${forecast.trust}</p>
          <${Action} act=${() => download(`${job}/report`, `${dataset.name}-report.html`)}>Download report<//>
        </div>
      </section>
      <div class="pair">
        <${TrackRecord} path=${path} dataset=${dataset} />
        <${Gate} path=${path} dataset=${dataset} now=${now} trial=${trial} />
        <${ShipDay} ...${context} />
      </div>`;
  }
  return html`<${Loaded} state=${usual}>${show}<//>`;
}

export const Answer = (context) =>
  context.forecastJob
    ? html`<${Forecast} key=${context.forecastJob.id} ...${context} />`
    : html`<${NoForecast} ...${context} />`;
