// Building elements. Text only ever becomes a text node, so nothing that a user wrote can become markup.

export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);
export const quiet = (...children) => h("p", { class: "quiet" }, children);
export const failure = (error) => h("p", { class: "error", role: "alert" }, error.message);
export const warnings = (list) => list.map((warning) => h("p", { class: "warning" }, warning.message));
export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);
export const button = (label, onclick) => h("button", { type: "button", onclick }, label);

export function facts(pairs) {
  const rows = Object.entries(pairs).filter(([, value]) => value);
  return h("dl", { class: "facts" }, rows.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));
}

export function select(name, choices, chosen) {
  const options = choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", { name }, options);
}

export const scrolling = (label, table) =>
  h("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": label }, table);

export function table(label, headings, rows) {
  const head = h("thead", {}, h("tr", {}, headings.map((heading) => h("th", {}, heading))));
  const body = h("tbody", {}, rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell)))));
  return scrolling(label, h("table", {}, head, body));
}

/** A form that hands its filled fields to `act`, and shows what that returns or throws. */
export function form(fields, action, act) {
  const submit = h("button", { class: "primary" }, action);
  const outcome = h("div", { "aria-live": "polite" });
  let busy = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    fill(outcome, await act(valuesOf(event.target)).catch(failure));
    busy = false;
  }
  return h("div", {}, h("form", { class: "row", onsubmit }, fields, submit), outcome);
}

export const valuesOf = (element) => Object.fromEntries([...new FormData(element)].filter(([, value]) => value !== ""));

/** Wraps an async function so that only its newest call shows a result. */
export function newest(load, show) {
  let calls = 0;
  return async (...parameters) => {
    const call = ++calls;
    const result = await load(...parameters);
    if (call === calls) show(result);
  };
}
