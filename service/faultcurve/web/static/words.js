// Numbers, dates and ids as people read them.

export function number(value, digits = 3) {
  if (value == null) return "–";
  const size = Math.abs(value);
  if (size >= 1e9 || (size > 0 && size < 1e-4)) return value.toExponential(digits - 1);
  return value.toLocaleString("en", size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

export const count = (value, noun) => `${value.toLocaleString("en")} ${noun}${value === 1 ? "" : "s"}`;
export const spaced = (id) => id.replaceAll("_", " ");
export const unitOf = (dataset) => dataset.time_unit ?? "unit of time";
export const moment = (text) => new Date(text).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export function extent(dataset) {
  const unit = dataset.time_unit ?? "time unit";
  const plural = dataset.end !== 1 && /\b(second|minute|hour|day|week|month|quarter|year|time unit)$/.test(unit);
  return `${count(dataset.total_failures, "failure")} in ${number(dataset.end, 4)} ${unit}${plural ? "s" : ""}`;
}
