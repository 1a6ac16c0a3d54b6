"""Storing a new version of a dataset."""

from dataclasses import replace
from typing import cast

from sqlalchemy.orm import Session

from faultcurve.core.data.series import Scope, Series
from faultcurve.services.answers.summaries import summarise_data
from faultcurve.store.datasets import add_version
from faultcurve.store.tables import Dataset, Project, Version


def store_version(session: Session, project: Project, name: str, draft: Version) -> Version:
    """The draft, now stored and summarised, or the newest version if the draft adds nothing to it."""
    if (version := add_version(session, project, name, draft)) is draft:
        summarise_data(session, version)
    return version


def with_declared_scope(series: Series, dataset: Dataset | None) -> Series:
    return replace(series, scope=cast(Scope, dataset.declared_scope)) if dataset and dataset.declared_scope else series
