"""Releases cut into stretches of their age, and what is expected of a stretch before any report is seen."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.releases.names import parse_version
from faultcurve.core.releases.ship_day import ReleaseWeeks

# In weeks since the ship day.
EDGES = (-26, -8, -1, 0, 2, 4, 8, 13, 26, 52)
# The weeks between two ship days over which a project's habits change by a factor of e.
HABIT_WEEKS = 78
# Reports per week. No tracker that the constants come from was quieter for long.
LEAST_ACTIVITY = 0.2


@dataclass(frozen=True)
class Stretch:
    release: ReleaseWeeks
    since: float
    until: float


def seen_stretches(release: ReleaseWeeks, edges: Iterable[float] = EDGES) -> list[Stretch]:
    first, last = release.first_week, min(release.age, release.first_week + len(release.counts))
    return between(release, np.clip(list(edges), first, max(first, last)))


def between(release: ReleaseWeeks, edges: Iterable[float]) -> list[Stretch]:
    return [Stretch(release, since, until) for since, until in itertools.pairwise(sorted(set(edges)))]


class Design:
    """The logarithm of a stretch's rate is a weighted sum of `features`, plus a normal draw for each of `links`.

    A link says how far two stretches share a draw.
    """

    def __init__(self, stretches: Sequence[Stretch]) -> None:
        releases, versions = [each.release for each in stretches], [parse_version(s.release.name) for s in stretches]
        since, until = np.array([(each.since, each.until) for each in stretches]).T
        self.counts = np.array([each.release.reports(each.since, each.until) for each in stretches], dtype=float)
        self.log_weeks = np.log(until - since)
        after = (since >= 0).astype(float)
        before, distance = 1 - after, np.log1p(np.abs(since + until) / 4)
        activity = np.log([max(each.activity, LEAST_ACTIVITY) for each in releases])
        patches = np.array([min(each.patch, 50) for each in versions])
        replaced = np.array([np.inf if each.replaced_at is None else each.replaced_at for each in releases])
        self.features: dict[str, Array] = {
            "before": before,
            "before*distance": before * distance,
            "before*activity": before * activity,
            "before*patch": before * (patches > 0),
            "after": after,
            "after*distance": after * distance,
            "after*distance*distance": after * distance**2,
            "after*activity": after * activity,
            "after*patch": after * (patches > 0),
            "after*patches": after * np.log1p(patches),
            "replaced": np.clip((until - replaced) / (until - since), 0, 1),
        }

        both_before, both_after = np.outer(before, before), np.outer(after, after)
        near = (both_before + both_after) * np.exp(-np.abs(distance[:, None] - distance))
        ages = np.array([each.age for each in releases])
        same_period = np.exp(-np.abs(ages[:, None] - ages) / HABIT_WEEKS)
        same_release = _alike([each.name for each in releases])
        by_name = np.array([values for name, values in self.features.items() if "patch" in name or name == "replaced"])
        self.links: dict[str, Array] = {
            "project names": by_name.T @ by_name,
            "project level": np.ones_like(near),
            "project before": both_before,
            "project after": both_after,
            "project shape": near,
            "kind shape": _alike([each.kind for each in versions]) * near,
            "period before": same_period * both_before,
            "period shape": same_period * near,
            "line after": _alike([each.line for each in versions]) * both_after,
            "release level": same_release,
            "release before": same_release * both_before,
            "release after": same_release * both_after,
            "release shape before": same_release * near * both_before,
            "release shape after": same_release * near * both_after,
        }

    def mean(self, weights: dict[str, float]) -> Array:
        """Of the logarithm of each stretch's expected count."""
        return self.log_weeks + sum(weights[name] * values for name, values in self.features.items())

    def covariance(self, spreads: dict[str, float]) -> Array:
        return np.sum([spreads[name] ** 2 * link for name, link in self.links.items()], axis=0)


def _alike(values: Sequence[object]) -> Array:
    codes = np.array([values.index(each) for each in values])
    return (codes[:, None] == codes).astype(float)
