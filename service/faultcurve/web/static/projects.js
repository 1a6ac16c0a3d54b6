// The list of projects, and one project's page.

import { all, call, get, pathOf } from "./api.js";
import { field, form, h, quiet, section, table } from "./dom.js";
import { sourcesSection } from "./sources.js";
import { nameInput, uploader } from "./upload.js";
import { extent, moment } from "./words.js";

export async function homePage() {
  const projects = await all("projects");
  const create = form([field("Project name", nameInput())], "Create project", async ({ name }) => {
    await call("PUT", pathOf("projects", name), { json: {} });
    location.hash = `#/${name}`;
  });
  if (!projects.length) {
    return [
      h("h1", {}, "How many failures are still to come?"),
      section(
        "Start with a project",
        quiet("A project holds one product's data. Name one, then drop in a spreadsheet of failures or an export from your bug tracker."),
        create,
      ),
    ];
  }
  const rows = projects.map((each) => [h("a", { href: `#/${each.name}` }, each.name), each.description]);
  return [h("h1", {}, "Projects"), h("section", {}, table("Projects", ["Project", "Description"], rows), create)];
}

export async function projectPage(name) {
  const path = pathOf("projects", name);
  const project = await get(path);
  const [datasets, sources] = await Promise.all([all(`${path}/datasets`), all(`${path}/sources`)]);
  const rows = datasets.map((each) => [
    h("a", { href: `#/${name}/${each.name}` }, each.name),
    extent(each),
    each.version,
    moment(each.created_at),
  ]);
  return [
    h("h1", {}, name),
    project.description && quiet(project.description),
    rows.length > 0 && section("Datasets", table("Datasets", ["Dataset", "Data", "Version", "Changed"], rows)),
    section(rows.length ? "Add data" : "Add your first dataset", uploader(name, datasets)),
    sourcesSection(path, sources),
  ];
}
