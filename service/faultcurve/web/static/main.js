// The frame around every page, and the choice of page from the address.

import { Empty, Failure } from "./components/basics.js";
import { Saving } from "./components/saving.js";
import { get, send } from "./lib/api.js";
import { useEvent, useLoad } from "./lib/hooks.js";
import { link, place } from "./lib/route.js";
import { otherTheme, switchTheme } from "./lib/theme.js";
import { titleAt } from "./lib/titles.js";
import { html, render, useEffect, useErrorBoundary, useRef, useState } from "./lib/ui.js";
import { DatasetPage } from "./pages/dataset/page.js";
import { KeysPage } from "./pages/keys.js";
import { ProjectPage } from "./pages/project/page.js";
import { ProjectsPage } from "./pages/projects.js";
import { SignIn } from "./pages/sign-in.js";

function Page({ parts: [project, second, third] }) {
  const [fault] = useErrorBoundary(reportError);
  if (fault)
    return html`<${Empty} title="This page met a fault"><${Failure} error=${fault} /><a href="#/">Go to the projects</a><//>`;
  if (!project || project === "~sign-in") return html`<${ProjectsPage} />`;
  if (project === "~keys") return html`<${KeysPage} />`;
  if (!second || second.startsWith("~"))
    return html`<${ProjectPage} project=${project} tab=${second ?? ""} item=${third} />`;
  return html`<${DatasetPage} project=${project} name=${second} tab=${third ?? ""} />`;
}

function App() {
  const [visit, setVisit] = useState(0);
  const [locked, setLocked] = useState(false);
  const [offered, setOffered] = useState(otherTheme());
  const session = useLoad(() => get("session").catch(() => null));
  const main = useRef();
  const parts = place();
  const trail = parts.slice(0, 2).filter((_, at) => !parts.slice(0, at + 1).some((name) => name.startsWith("~")));
  useEvent("hashchange", () => setVisit(visit + 1));
  useEvent("unauthorized", () => setLocked(true));
  useEvent("signedin", () => {
    setLocked(false);
    session.reload();
  });
  useEvent("themechange", () => setOffered(otherTheme()));
  const [titled, setTitled] = useState(0);
  useEvent("titled", () => setTitled((count) => count + 1));
  const names = parts.map((_, at) => titleAt(...parts.slice(0, at + 1)));
  useEffect(() => {
    document.title = [...names.map((name) => name.replace(/^~/, "")).reverse(), "faultcurve"].join(" · ");
  }, [visit, titled]);
  useEffect(() => {
    if (visit) main.current.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [visit]);

  const signOut = () => send("DELETE", "session").finally(session.reload);
  const name = !locked && session.value?.name;
  return html`
    <header>
      <nav class="trail" aria-label="You are here">
        <a class="brand" href="#/"><img src="static/icon.svg" alt="" />faultcurve</a>
        ${trail.map((_, at) => html`<a href=${link(...trail.slice(0, at + 1))}>${names[at]}</a>`)}
      </nav>
      <nav aria-label="Tools">
        <a href="#/~keys">Keys</a>
        <a href="docs">API</a>
        ${name && html`<button class="plain" title="Signed in as ${name}" onClick=${signOut}>Sign out</button>`}
        <button class="plain" aria-label="Switch to the ${offered} theme" onClick=${switchTheme}>${offered === "dark" ? "☾" : "☀"}</button>
      </nav>
    </header>
    <main ref=${main} tabindex="-1">${locked ? html`<${SignIn} />` : html`<${Page} key=${visit} parts=${parts} />`}</main>
    <${Saving} />`;
}

// A file that misses the drop zone must not replace the page.
for (const event of ["dragover", "drop"]) addEventListener(event, (each) => each.preventDefault());
render(html`<${App} />`, document.getElementById("app"));
