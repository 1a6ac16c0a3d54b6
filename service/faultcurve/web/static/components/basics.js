// The small parts that every page is made of.

import { link } from "../lib/route.js";
import { html } from "../lib/ui.js";
import { figureAndRange, withDays } from "../lib/words.js";

export const Card = ({ title, note, actions, children }) => html`
  <section class="card">
    ${title && html`<div class="card-head"><h2>${title}</h2>${actions}</div>`}
    ${note && html`<p class="quiet">${note}</p>`}
    ${children}
  </section>`;

export const Empty = ({ title, children }) => html`<section class="card empty"><h2>${title}</h2>${children}</section>`;
export const Failure = ({ error }) => error && html`<p class="notice error" role="alert">${error.message ?? error}</p>`;

/** Each once, and none that the page has `said` above. */
export function Warnings({ list = [], said = [] }) {
  const messages = new Set(list.map((warning) => warning.message).filter((message) => !said.includes(message)));
  return [...messages].map((message) => html`<p class="notice">${withDays(message)}</p>`);
}

export const Progress = ({ label, value }) => html`
  <div class="progress">
    <span role="status">${label}</span>
    ${value ? html`<progress aria-label=${label} value=${value} />` : html`<progress key="busy" aria-label=${label} />`}
  </div>`;

/** Shows what `useLoad` gave: its error with a way to try again, and its value once there is one. */
export function Loaded({ state, children: show }) {
  const { value, error, reload } = state;
  return html`
    ${error && html`<p class="notice error" role="alert">${error.message} <button class="plain" onClick=${reload}>Try again</button></p>`}
    ${value === undefined ? !error && html`<${Progress} label="Loading…" />` : show(value)}`;
}

// Each has a sign and a word, so that colour is never needed.
const GATES = { pass: ["✓", "Pass"], fail: ["✕", "Fail"], undecided: ["?", "Undecided"] };

/** `early` is for a release whose ship day is far off. */
export function GateBadge({ decision, early }) {
  const [sign, word] = early && decision === "pass" ? ["✓", "On track"] : (GATES[decision] ?? ["–", "No targets"]);
  return html`<span class="badge ${decision}"><span aria-hidden="true">${sign}</span>${word}</span>`;
}

export function Stat({ label, words, note }) {
  const [figure, range] = figureAndRange(words);
  return html`<div><dt>${label}</dt><dd>${figure}<small>${range ? `90% interval: ${range}` : note}</small></dd></div>`;
}

export function Facts({ of }) {
  const rows = Object.entries(of).filter(([, value]) => value);
  return html`<dl class="facts">${rows.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

export const Tabs = ({ base, tabs, current }) => html`
  <nav class="tabs" aria-label="Views">
    ${Object.entries(tabs).map(
      ([name, { label }]) =>
        html`<a href=${link(...base, name)} aria-current=${name === current ? "page" : null}>${label}</a>`,
    )}
  </nav>`;

export const Choice = ({ label, choices, value, onChange }) => html`
  <div class="segments" role="group" aria-label=${label}>
    ${Object.entries(choices).map(
      ([each, text]) => html`<button aria-pressed=${each === value} onClick=${() => onChange(each)}>${text}</button>`,
    )}
  </div>`;

export const NotHere = () => html`<${Empty} title="There is no such page"><a href="#/">Go to the projects</a><//>`;
