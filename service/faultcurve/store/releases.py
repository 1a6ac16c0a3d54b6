"""Keeping the table of releases as the last count found them."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from faultcurve.core.releases.dates import Release
from faultcurve.core.releases.names import same_version
from faultcurve.store.sign_offs import signed_dates
from faultcurve.store.tables import Origin, StoredRelease


def releases_of(session: Session, whole: Origin) -> dict[str, StoredRelease]:
    return {row.name: row for row in session.scalars(select(StoredRelease).filter_by(origin_id=whole.id))}


def ship_days_of(whole: Origin) -> dict[str, date]:
    """Of the last count. The table also has dates that were taken back, for the datasets that were left behind."""
    return {name: each.date for name, each in whole.history.dates.items()} if whole.history else {}


def store_releases(session: Session, whole: Origin, found: Mapping[str, Release]) -> set[str]:
    """Returns the names of those that have changed. One that is gone stays for as long as a dataset is it."""
    rows, changed = releases_of(session, whole), set()
    signed = signed_dates(session, whole.project_id, whole.dataset)
    for name, release in found.items():
        # The data may end before the day on which someone signed that it shipped.
        if release.state == "in_development" and any(same_version(name, each.version) for each in signed):
            release = replace(release, state="shipped", planned=False)
        if (row := rows.get(name)) is None:
            session.add(row := StoredRelease(origin_id=whole.id, name=name))
        standing = release.state, release.ship_date, release.planned, release.given_by
        if (row.state, row.ship_date, row.planned, row.given_by) != standing:
            row.state, row.ship_date, row.planned, row.given_by = standing
            changed.add(name)
    if rows.keys() - found.keys():
        unused = (
            select(StoredRelease)
            .filter_by(origin_id=whole.id)
            .where(~exists().where(Origin.release_id == StoredRelease.id))
        )
        for row in session.scalars(unused).all():
            if row.name not in found:
                session.delete(row)
    return changed
