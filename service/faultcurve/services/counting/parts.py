"""Keeping a dataset for each part of a split. It all happens in the caller's transaction, so never by halves."""

import hashlib
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from sqlalchemy import delete, exists, or_, select
from sqlalchemy.orm import Session

from faultcurve.core import Notice, Series
from faultcurve.errors import Conflict
from faultcurve.intake.defects.records import Counting
from faultcurve.services.counting.versions import store_version, with_declared_scope
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_job
from faultcurve.settings import Settings
from faultcurve.store.datasets import draft_version, find_version
from faultcurve.store.tables import Dataset, DefectSet, Job, Part, Project, Version

LONGEST_NAME = 100


@dataclass(frozen=True)
class Split:
    """What a split has found, and how to fit it. `automatic` is false for a file that someone uploaded."""

    counting: Counting
    series: Mapping[str, Series]
    job: JobSettings
    automatic: bool


def store_parts(session: Session, settings: Settings, whole: Dataset, split: Split) -> list[Notice]:
    """Only a part whose series has changed gets a version and a job. The caller holds the project's lock."""
    parts = {part.value: part for part in session.scalars(select(Part).where(Part.whole_id == whole.id))}
    if not parts and not split.series:
        return []
    split_by, least = split.counting.split_by, split.counting.split_min_failures
    ended = [parts.pop(value) for value in list(parts) if parts[value].split_by != split_by]
    warnings = _end(session, ended)
    newest = select(Version.dataset_id, Version.series_digest, Version.scope).join(Dataset)
    newest = newest.where(Dataset.project_id == whole.project_id, Version.version == Dataset.newest_version)
    stored = {dataset_id: (digest, scope) for dataset_id, digest, scope in session.execute(newest)}
    # A range is on the whole's time axis.
    job = split.job.model_copy(update={"range": None})
    for value in sorted(parts.keys() | split.series.keys()):
        series = split.series.get(value)
        part = parts.get(value) or Part(whole_id=whole.id, split_by=split_by, value=value)
        part.total_failures = series.total if series else 0
        if part.total_failures < least and part.dataset and not _has_work_by_hand(session, part.dataset):
            _delete_dataset(session, part)
        if not (series or part.dataset):
            session.delete(part)
            continue
        session.add(part)
        if part.total_failures < least and not part.dataset:
            continue
        name = part.dataset.name if part.dataset else _free_name(session, whole, value)
        series = series or _emptied(session, whole.project, name)
        draft = draft_version(with_declared_scope(series, part.dataset), automatic=split.automatic)
        if stored.get(part.dataset_id or 0) != (draft.series_digest, draft.scope):
            part.dataset = store_version(session, whole.project, name, draft).dataset
            submit_job(session, settings, draft, job, automatic=True, of_part=True)
    return warnings


def find_part(session: Session, project: Project, name: str) -> Part | None:
    query = select(Part).join(Dataset, Part.dataset_id == Dataset.id)
    return session.scalar(query.where(Dataset.project_id == project.id, Dataset.name == name))


def refuse_a_part(session: Session, project: Project, name: str) -> None:
    """Other data in a part's dataset would vanish at the next split."""
    if part := find_part(session, project, name):
        raise Conflict(f"Dataset {name!r} is a part of {part.whole.name!r}, and is counted from it. Use another name.")


def _end(session: Session, parts: list[Part]) -> list[Notice]:
    """The parts of a split that has been given up."""
    kept = []
    for part in parts:
        if part.dataset and _has_work_by_hand(session, part.dataset):
            kept.append(part.dataset.name)
        elif part.dataset:
            _delete_dataset(session, part)
        session.delete(part)
    session.flush()
    fate = (
        f"These stay as they are, and are not kept up to date: {', '.join(kept[:20])}."
        if kept
        else "They were removed."
    )
    return [Notice("split_ended", f"The {len(parts)} parts of the earlier split are not counted now. {fate}")] * bool(
        parts
    )


def _has_work_by_hand(session: Session, dataset: Dataset) -> bool:
    by_hand = (exists().where(table.dataset_id == dataset.id, ~table.automatic) for table in (Job, Version))
    return dataset.targets is not None or bool(session.scalar(select(or_(*by_hand))))


def _delete_dataset(session: Session, part: Part) -> None:
    dataset_id, part.dataset = part.dataset_id, None
    session.flush()
    session.execute(delete(Dataset).where(Dataset.id == dataset_id))


def _emptied(session: Session, project: Project, name: str) -> Series:
    last = find_version(session, project, name).series
    if last.kind == "times":
        last = last.coarsened(2)
    return replace(last, cumulative=np.zeros(len(last)))


def _free_name(session: Session, whole: Dataset, value: str) -> str:
    """The whole's name and the value. A digest of the value keeps apart those that had to be escaped or cut."""
    plain = f"{whole.name}.{re.sub(r'[^A-Za-z0-9._-]+', '-', value)}"
    digests = (hashlib.sha256(f"{whole.name}/{value}/{n}".encode()).hexdigest()[:6] for n in itertools.count())
    exact = [plain] if plain == f"{whole.name}.{value}" and len(plain) <= LONGEST_NAME else []
    for name in itertools.chain(exact, (f"{plain[: LONGEST_NAME - 7]}-{digest}" for digest in digests)):
        taken = or_(
            exists().where(Dataset.project_id == whole.project_id, Dataset.name == name),
            exists().where(DefectSet.project_id == whole.project_id, DefectSet.dataset == name),
        )
        if not session.scalar(select(taken)):
            break
    return name
