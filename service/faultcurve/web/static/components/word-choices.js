// What each kind of word can be taught to mean.

export const same = (names) => Object.fromEntries(names.map((name) => [name, name]));
export const latestFirst = (versions) => versions.toSorted((a, b) => b.localeCompare(a, "en", { numeric: true }));

const GRADES = ["Blocker", "Critical", "Major", "Normal", "Minor", "Trivial"];
const withGrades = (known) => [
  ...known,
  ...GRADES.filter((name) => !known.some((each) => each.toLowerCase() === name.toLowerCase())),
];
const CHOICES = {
  statuses: () => same(["open", "closed"]),
  severities: (known) => same(withGrades(known)),
  types: () => ({ bug: "a bug", other: "other work" }),
  versions: (known) => ({
    every: "in every release",
    earlier: "before every release",
    later: "after every release",
    ...same(latestFirst(known)),
  }),
};

/** `words` are the project's. */
export const knownWords = (kind, words) =>
  words
    .filter((each) => each.kind === kind && each.sure && !each.taught && each.word !== "(none)")
    .map((each) => each.word);

export const choicesFor = (kind, words) => CHOICES[kind](knownWords(kind, words));
