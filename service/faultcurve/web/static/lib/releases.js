// A project's releases, with those that have too few defects for a dataset.
import { all, pathOf } from "./api.js";

/** The latest first. Names such as "plugin-1.3" sort after plain ones, but it is the product's own line that matters. */
export function mainLineFirst(list, nameOf = (each) => each) {
  const prefix = (each) => /^\D*/.exec(nameOf(each))[0];
  const size = (each) => list.filter((other) => prefix(other) === prefix(each)).length;
  const sizes = new Map(list.map((each) => [each, size(each)]));
  return list.toReversed().sort((a, b) => sizes.get(b) - sizes.get(a));
}

/** Each is its line of the overview, or else its entry among the parts. The latest come first. */
export async function loadReleases(base) {
  const items = await all(`${base}/overview`, { sort: "risk" });
  const byName = new Map(items.map((item) => [item.dataset, item]));
  const wholes = items.filter((item) => item.beside_releases && !item.part_of);
  const lists = await Promise.all(
    wholes.map(async ({ dataset }) => {
      const parts = await all(`${base}/${pathOf("datasets", dataset)}/parts`);
      return parts
        .filter((part) => !part.is_candidate)
        .map((part) => byName.get(part.dataset) ?? { ...part, dataset: null, part_of: dataset });
    }),
  );
  const narrowed = items.filter((item) => item.release && !item.part_of && item.kept_up);
  const releases = [...narrowed, ...lists.flatMap((parts) => mainLineFirst(parts, (each) => each.value))].filter(
    (each) => each.release,
  );
  const others = items.filter((item) => !releases.includes(item));
  return { items, wholes, releases, others };
}

/** Without dates, the versions after the last that shipped are taken to be the next. */
export function stagesOf(releases) {
  const having = (state) => releases.filter((each) => each.release.state === state);
  const byDate = (a, b) => a.release.ship_date.localeCompare(b.release.ship_date);
  const isNewer = (each) => {
    const own = releases.filter((other) => other.part_of === each.part_of);
    const shipped = own.findIndex(({ release }) => release.ship_date && release.state !== "in_development");
    return own.indexOf(each) < shipped;
  };
  return {
    next: [...having("in_development").sort(byDate), ...having(null).filter(isNewer).reverse()],
    field: having("shipped").sort(byDate).reverse(),
    undated: having(null).filter((each) => !isNewer(each)),
    retired: having("retired"),
  };
}
