"""What is said of a release's ship day, and of what its forecast rests on."""

import math

from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.data.series import Series
from faultcurve.core.doubts import EVERY_TARGET, FORECAST_TARGETS, Doubt
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.summaries import between, failures, figure, is_vague, rounded
from faultcurve.core.releases.age import birth
from faultcurve.core.releases.names import parse_version
from faultcurve.core.releases.ship_day import ReleaseWeeks, Shipping
from faultcurve.core.results import Notice

FIRST_WEEKS, QUOTED = 4, 5
NUMBER_WORDS = {2: "two", 3: "three", 4: "four", 5: "five"}
# Up to this age in weeks, a release with no date may be waiting for its ship day.
MAY_NOT_HAVE_SHIPPED, RECENT_WEEKS = 39, 13

NO_SHIP_DATE = Notice(
    "no_ship_date",
    "This release has no ship date. If it has not shipped yet, expect more than this: shipping usually brings a surge"
    " of failures. Give the date on the Ship dates tab, with PUT …/ship-dates, or with --ships-on.",
)
NO_EARLIER_RELEASE = Notice(
    "no_earlier_release",
    "No earlier release has a ship date and four weeks behind it, so this rests on other projects' releases and is"
    " wide. Give the dates of the earlier ones.",
)
UNMATCHED = Doubt(
    "versions_unmatched",
    "Hardly any defect names a release that has a date, so a low count says nothing. Check that they have an"
    " affected version, that the dates have those names, and that the earlier releases have dates.",
    EVERY_TARGET,
)
SINGLE_MODEL = Doubt(
    "shipping_ignored", "A single model knows nothing of the ship day. Ask without model.", FORECAST_TARGETS
)
OTHER_SCOPE = Doubt(
    "shipping_ignored", "The ship day is allowed for only in a release. Declare that scope.", FORECAST_TARGETS
)
SHIPS_FIRST = Notice(
    "ships_first",
    "This wait is for the failures after the ship day to die down. It is no advice to ship later: that would bring the"
    " same failures later.",
)


def after_shipping(shipping: Shipping, count: Estimate, level: float) -> str:
    condition = "If it ships now" if shipping.doubted else f"If it ships on {shipping.date}"
    if not shipping.planned:
        condition = f"As it has shipped on {shipping.date}"
    shown, first_weeks = rounded(count, whole=True), f"in its first {FIRST_WEEKS} weeks"
    if is_vague(count, whole=True):
        return f"{condition}, expect {figure(count, whole=True)} failures {first_weeks} ({level:.0%} interval)."
    expected = f"about {failures(shown.estimate)}" if shown.estimate else "less than one failure"
    return f"{condition}, expect {expected} {first_weeks} ({level:.0%} interval: {between(shown)})."


def basis(shipping: Shipping, own_failures: int) -> str:
    """What the last releases of its kind had at its age, and what it has had itself."""
    own = f"This one has had {failures(own_failures)} so far"
    if own_failures and shipping.release.age <= 0:
        own += ", and those before the ship day usually say little of those after it"
    since, kind = max(math.floor(shipping.release.age), 0), parse_version(shipping.release.name).kind
    others = _old_enough(shipping, since + FIRST_WEEKS)
    alike = [each for each in others if parse_version(each.name).kind == kind]
    if not (counts := [each.reports(since, since + FIRST_WEEKS) for each in (alike or others)[-QUOTED:]]):
        return f"No earlier release has reached that age, so this rests on those of other projects. {own}."
    noun = f"{kind} release" if alike else "release"
    subject, their = (f"{NUMBER_WORDS[len(counts)]} {noun}s", "their") if len(counts) > 1 else (noun, "its")
    amount = f"{min(counts):,} to {failures(max(counts))}" if min(counts) < max(counts) else failures(counts[0])
    when = f"weeks {since + 1} to {since + FIRST_WEEKS}" if since else f"first {FIRST_WEEKS} weeks"
    return f"The last {subject} had {amount} in {their} {when}. {own}."


def unmatched(shipping: Shipping) -> list[Doubt]:
    if shipping.namesake:
        message = f"No defect names {shipping.release.name!r}, but some name {shipping.namesake!r}."
        return [Doubt(UNMATCHED.code, f"{message} Spell the release and its date as the defects do.", EVERY_TARGET)]
    return [UNMATCHED] if shipping.unmatched else []


def next_version(shipping: Shipping) -> list[Notice]:
    if not shipping.next_version:
        return []
    message = f"This is a group of versions, and its age counts from the first. {shipping.next_version!r} is still"
    return [Notice("version_to_ship", f"{message} to ship: to ask about that, split without grouping.")]


def shipping_warnings(shipping: Shipping) -> list[Notice]:
    found = []
    if shipping.doubted and not shipping.dispute:
        message = f"It was planned for {shipping.date}, and nothing says that it shipped, so it is taken to ship now."
        found.append(Notice("ship_date_passed", f"{message} Give the day on which it did, or the new plan."))
    if not _old_enough(shipping, FIRST_WEEKS):
        found.append(NO_EARLIER_RELEASE)
    return found


def rests_on_other_projects(shipping: Shipping, own_failures: int) -> bool:
    return not own_failures and not _old_enough(shipping, FIRST_WEEKS)


def may_not_have_shipped(series: Series, *, falling: bool) -> bool:
    if series.scope != "release" or series.shipping or not series.total:
        return False
    weeks = weeks_per_unit(series)
    reported_lately = series.interpolated_count(series.end - RECENT_WEEKS / weeks) < series.total
    return (series.end - birth(series)) * weeks <= MAY_NOT_HAVE_SHIPPED or (bool(reported_lately) and not falling)


def _old_enough(shipping: Shipping, weeks: float) -> list[ReleaseWeeks]:
    return [each for each in shipping.others if each.age >= weeks and each.first_week <= weeks - FIRST_WEEKS]
