// Starting a job, and watching it.

import { all, call, get } from "./api.js";
import { button, failure, field, fill, form, h, quiet, select } from "./dom.js";
import { spaced } from "./words.js";

export async function jobForm({ base, dataset, job }, reload) {
  const optimizers = (await all("optimizers")).map(({ name }) => [name, spaced(name)]);
  const objectives = [["least_squares", "least squares"], ["max_likelihood", "maximum likelihood"]];
  const fields = [
    field("Models", select("models", [["classic", "the classic ones"], ["all", "all"]])),
    field("Objective", select("objective", objectives, job?.settings.objective)),
    field("Optimizer", select("optimizer", optimizers)),
    field("Use the data from time", h("input", { name: "since", type: "number", min: 0, step: "any", placeholder: "0" })),
  ];
  return form(fields, "Start job", async ({ optimizer, since, ...settings }) => {
    const range = since ? { since: Number(since) } : null;
    await call("POST", `${base}/jobs`, { json: { dataset: dataset.name, optimizer: { name: optimizer }, range, ...settings } });
    await reload();
    scrollTo(0, 0);
  });
}

export function jobProgress(base, job, reload) {
  if (job.status === "failed") return failure(new Error(`The last job failed. ${job.error}`));
  if (job.status === "cancelled") return quiet("The last job was cancelled.");
  const path = `${base}/jobs/${job.id}`;
  const [status, bar, trouble] = [h("p", { role: "status" }), h("progress", { "aria-label": "The job's progress" }), h("div")];
  const complain = (error) => fill(trouble, failure(error));
  const cancel = button("Cancel", () => call("POST", `${path}/cancel`).catch(complain));
  const element = h("section", {}, status, bar, cancel, trouble);

  async function follow(state) {
    if (state.finished_at) return reload();
    fill(status, state.status === "queued" ? "Waiting for a worker…" : `Fitting: ${Math.round(100 * state.progress)}%`);
    bar.value = state.progress;
    const next = await get(path, { wait: 1 }).then(
      (reply) => fill(trouble) && reply,
      (error) => complain(error) && new Promise((resolve) => setTimeout(resolve, 3000, state)),
    );
    return element.isConnected && follow(next);
  }
  // By then the element is on the page, unless the reader has gone elsewhere.
  setTimeout(follow, 0, job);
  return element;
}
