// The list of projects.

import { Card, GateBadge, Loaded } from "../components/basics.js";
import { Done, Field, Form } from "../components/forms.js";
import { all, call, pathOf } from "../lib/api.js";
import { useLoad } from "../lib/hooks.js";
import { goLater, link } from "../lib/route.js";
import { html, useState } from "../lib/ui.js";
import { slug } from "../lib/words.js";
import { stands } from "./project/dataset-table.js";

function Verdicts({ first, counts }) {
  if (!first) return html`<small>No verdicts yet</small>`;
  if (!first.gate) return html`<small>Judging ${first.title}…</small>`;
  const tally = ["fail", "undecided", "pass"].flatMap((decision) =>
    counts[decision] ? `${counts[decision]} ${decision}` : [],
  );
  return html`
    <p><${GateBadge} decision=${first.gate} early=${first.far_from_shipping} /> ${first.title} ${stands(first)}.</p>
    <small>In all: ${tally.join(", ")}</small>`;
}

const tile = ({ name, title, description, verdicts }) =>
  html`<li><a class="card" href=${link(name)}><b>${title ?? name}</b><span>${description}</span><${Verdicts} ...${verdicts} /></a></li>`;

function NewProject({ projects }) {
  const [typed, setTyped] = useState("");
  function addressOf(title) {
    const base = slug(title).slice(0, 95) || "project";
    const isFree = (name) => !projects.some((each) => each.name === name);
    return [base, ...projects.map((_, at) => `${base}-${at + 2}`)].find(isFree);
  }
  async function create(json) {
    const [go, name] = [goLater(), addressOf(json.title)];
    await call("PUT", pathOf("projects", name), { json });
    go(name);
    return html`<${Done}>It is made. <a href=${link(name)}>Open ${json.title}</a><//>`;
  }
  return html`
    <${Form} actions=${{ "Create project": create }}>
      <${Field} name="title" label="Project name" required maxlength="200" pattern=".*\\S.*" onInput=${(event) => setTyped(event.target.value)}
        hint=${typed && `Its address will be ${addressOf(typed)}.`} />
      <${Field} name="description" label="Description" maxlength="200" />
    <//>`;
}

export function ProjectsPage() {
  const show = (projects) => html`
    <h1>${projects.length ? "Projects" : "Can you ship?"}</h1>
    ${projects.length > 0 && html`<ul class="tiles">${projects.map(tile)}</ul>`}
    <${Card} title=${projects.length ? "New project" : "Start with a project"}
      note="A project holds one product's data. Name one, then drop in a file or connect your tracker.">
      <${NewProject} projects=${projects} />
    <//>`;
  const again = (projects) => projects.some((each) => each.verdicts.first?.updating) && 2000;
  return html`<${Loaded} state=${useLoad(() => all("projects", { verdicts: true }), [], again)}>${show}<//>`;
}
