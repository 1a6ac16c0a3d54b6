"""A retired release keeps its data and its forecast for as long as nothing happens to it but that time passes."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from faultcurve.core.releases.ship_day import Shipping

# A stored series tells its end only to the second.
ROUNDING = timedelta(seconds=1)


@dataclass(frozen=True)
class Rest:
    """How its stored data ends."""

    since: datetime | None
    shipping: Shipping | None

    def lasts(self, as_of: datetime | None, shipping: Shipping | None) -> bool:
        """If its reports and its date are the same. Where the data now ends earlier, some of its quiet was not real."""
        has_gone_back = self.since is not None and as_of is not None and as_of <= self.since - ROUNDING
        return not has_gone_back and _caveats(shipping) == _caveats(self.shipping)


def _caveats(shipping: Shipping | None) -> tuple[object, ...]:
    """These bear on a verdict at any age."""
    return (shipping.unmatched, shipping.namesake, shipping.next_version) if shipping else ()
