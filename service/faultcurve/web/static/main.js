// Chooses the page from the address: #/, #/PROJECT or #/PROJECT/DATASET.

import { key } from "./api.js";
import { datasetPage } from "./dataset.js";
import { button, failure, field, fill, form, h, newest, quiet, section } from "./dom.js";
import { homePage, projectPage } from "./projects.js";

const page = document.getElementById("page");
const names = () => location.hash.split("/").slice(1, 3).filter(Boolean);

function useKey(value) {
  key.set(value);
  return show();
}

function keyPage() {
  const input = h("input", { name: "key", type: "password", required: true, pattern: "[ -~]+", autocomplete: "off" });
  return section(
    "This service needs a key",
    key.get() && failure(new Error("That key is unknown or revoked.")),
    quiet("Its operator can make one with ", h("code", {}, "faultcurve keys create"), ". It is kept until you close this tab."),
    form([field("API key", input)], "Continue", (values) => useKey(values.key.trim())),
  );
}

async function load() {
  const [project, dataset] = names();
  try {
    return await (dataset ? datasetPage(project, dataset, show) : project ? projectPage(project) : homePage());
  } catch (error) {
    return error.status === 401 ? keyPage() : section("This page cannot be shown", failure(error));
  }
}

const show = newest(load, (content) => {
  const trail = names().map((name, at) => h("a", { href: `#/${names().slice(0, at + 1).join("/")}` }, name));
  fill(document.getElementById("trail"), h("a", { href: "#/" }, "faultcurve"), trail);
  fill(document.getElementById("tools"), h("a", { href: "docs" }, "API"), key.get() && button("Forget key", () => useKey(null)));
  document.title = [...names().reverse(), "faultcurve"].join(" · ");
  fill(page, content).focus({ preventScroll: true });
});

addEventListener("hashchange", () => show().then(() => scrollTo(0, 0)));
// A file that misses the drop zone must not replace the page.
for (const event of ["dragover", "drop"]) addEventListener(event, (each) => each.preventDefault());
show();
