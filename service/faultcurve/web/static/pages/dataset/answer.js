// The decision first, and then its evidence: the open defects, the forecast and its track record.
import { Loaded } from "../../components/basics.js";
import { get, getTagged, nullIfMissing } from "../../lib/api.js";
import { useLoad } from "../../lib/hooks.js";
import { useOption } from "../../lib/route.js";
import { html } from "../../lib/ui.js";
import { Backlog } from "./backlog.js";
import { Budget } from "./budget.js";
import { Forecast, NoForecast } from "./forecast.js";
import { News } from "./news.js";
import { ShipDay, Shipment } from "./ship-day.js";
import { TrackRecord } from "./track-record.js";
import { Verdict } from "./verdict.js";

async function load({ path, forecastJob }) {
  const [origin, stored] = await Promise.all([get(`${path}/origin`), get(`${path}/targets`).catch(nullIfMissing)]);
  // A release's targets say nothing of a whole tracker.
  const targets = stored?.inherited && origin.beside_releases ? null : stored;
  const [gate, backlog, shipment] = await Promise.all([
    targets && forecastJob && getTagged(`${path}/gate`),
    origin.open_counts && get(`${path}/backlog`),
    origin.release?.ship_date && get(`${path}/shipment`).catch(nullIfMissing),
  ]);
  return { origin, targets, backlog, shipment, gate };
}

export function Answer(context) {
  const { dataset, forecastJob } = context;
  const [since, setSince] = useOption("since");
  const state = useLoad(
    () => load(context),
    [dataset.version, forecastJob?.id],
    () => 30_000,
  );
  function show(loaded) {
    const { gate, backlog } = loaded;
    // A living project's last period is always unfinished, and the chart shows it.
    const ofData = dataset.warnings.filter(({ code }) => code !== "unfinished_period");
    const warnings = [...(gate?.warnings ?? []), ...(backlog?.warnings ?? []), ...ofData];
    const said = [...(gate?.reasons ?? []), ...warnings.map((each) => each.message)];
    const reload = () => Promise.all([state.reload(), context.reload()]);
    const shared = { ...context, ...loaded, said, reload, since, setSince };
    return html`
      <${Verdict} ...${shared} warnings=${warnings} />
      ${gate && html`<${News} ...${shared} />`}
      ${gate?.budget && html`<${Budget} ...${shared} />`}
      ${loaded.shipment && html`<${Shipment} ...${shared} />`}
      ${backlog && html`<${Backlog} ...${shared} />`}
      ${forecastJob ? html`<${Forecast} ...${shared} />` : html`<${NoForecast} ...${shared} />`}
      <${ShipDay} ...${shared} />
      ${forecastJob && html`<${TrackRecord} ...${shared} />`}`;
  }
  return html`<${Loaded} state=${state}>${show}<//>`;
}
