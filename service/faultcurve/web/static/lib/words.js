// Numbers, dates and ids as people read them.

export function number(value, digits = 3) {
  if (value == null) return "–";
  const size = Math.abs(value);
  if (size >= 1e9 || (size > 0 && size < 1e-4)) return value.toExponential(digits - 1);
  return value.toLocaleString(
    "en",
    size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
  );
}

/** For forecasts, which never support more than two digits. */
export const roughly = (value) => (value == null ? "no bound" : number(Number(value.toPrecision(2))));
export const percent = (share) =>
  share > 0.99 ? "over 99%" : share < 0.01 ? "under 1%" : `${Math.round(100 * share)}%`;
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const spaced = (id) => id.replaceAll("_", " ");
export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const unitOf = (dataset) => dataset.time_unit ?? "unit of time";
export const moment = (text) => new Date(text).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
export const day = (date) => new Date(date).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });

export function duration(length, dataset) {
  const unit = dataset.time_unit ?? "time unit";
  const plural = length !== 1 && /\b(second|minute|hour|day|week|month|quarter|year|time unit|test|run)$/.test(unit);
  return `${number(length)} ${unit}${plural ? "s" : ""}`;
}

export const extent = (dataset) =>
  `${count(dataset.total_failures, "failure")} in ${duration(dataset.end < 10 ? Number(dataset.end.toPrecision(2)) : Math.round(dataset.end), dataset)}`;

/** The service's "about 12 (7 to 20)" as the figure and its range. A vague one is only a range. */
export function figureAndRange(words) {
  const [, figure, range] = /^about (.*) \((.*)\)$/.exec(words) ?? [];
  return figure ? [figure, range] : [words, null];
}

export function ago(text) {
  const seconds = (Date.now() - new Date(text)) / 1000;
  const [unit, size] =
    Object.entries({ day: 86_400, hour: 3600, minute: 60 }).find(([, each]) => seconds >= each) ?? [];
  return unit ? `${count(Math.floor(seconds / size), unit)} ago` : "just now";
}

/** Where a release stands, or nothing if that is not known. */
export function standing(release) {
  if (!release?.ship_date) return release?.state ? "Retired" : null;
  const date = `${release.state === "in_development" || release.planned ? "planned for" : "shipped"} ${day(release.ship_date)}`;
  return release.state === "retired" ? `Retired, ${date}` : capital(date);
}

/** "Apache Tika" becomes apache-tika. */
export const slug = (title) =>
  title
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9._]+/g, "-")
    .replace(/^[-.]+|[-.]+$/g, "")
    .slice(0, 100);

export const listOf = (text) => text?.split(/\s*,\s*/).filter(Boolean);

/** The service writes dates as 2026-03-02, for programs as much as for people. */
export const withDays = (text) => text.replace(/(?<![\w/'-])\d{4}-(0[1-9]|1[0-2])-[0-3]\d(?![\w'-])/g, day);

export const SCOPES = { test: "A test campaign", release: "One release", product: "A living product" };

/** For a page that gives the day itself. */
export const withoutAsOf = (summary) => summary.replace(/This is as of \S+$/, "").trim();

/** A list with one name put in or taken out, as an address holds it. */
export const toggled = (list, name) =>
  (list.includes(name) ? list.filter((each) => each !== name) : [...list, name]).join(",");
