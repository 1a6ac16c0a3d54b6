"""One cheap query whose result changes whenever anything stored that bears on a forecast's answers does.

PostgreSQL's `xmin` is the transaction that last wrote a row, so no writer has to remember to say that it did.
"""

from typing import Any
from uuid import UUID

from sqlalchemy import Connection, text

Revision = tuple[Any, ...]

QUERY = """
SELECT job.uuid, project.xmin, dataset.xmin, origin.xmin, owner.xmin, version.xmin, source.xmin,
    (SELECT array_agg(xmin::text ORDER BY id) FROM releases WHERE id IN (origin.release_id, owner.release_id))::text,
    (SELECT count(*) + count(ended_at) FROM waivers WHERE origin_id IN (origin.id, owner.id)),
    (SELECT array_agg(ARRAY[runs.xmin::text, (
            SELECT count(*) + count(ended_at) FROM waivers WHERE origin_id = runs.id)::text] ORDER BY runs.id)
        FROM origins runs WHERE runs.project_id = project.id
        AND runs.dataset IN (:tests_from, coalesce(dataset.targets, project.targets) ->> 'tests_from'))::text,
    (SELECT xmin FROM syncs WHERE source_id = source.id ORDER BY id DESC LIMIT 1),
    (SELECT max(id) FROM syncs WHERE source_id = source.id AND status IN ('succeeded', 'failed')),
    (SELECT array_agg(id ORDER BY id) FROM track_records WHERE dataset_id = dataset.id AND status = 'succeeded')::text
FROM projects project
JOIN datasets dataset ON dataset.project_id = project.id
JOIN jobs job ON job.dataset_id = dataset.id AND job.status = 'succeeded'
JOIN dataset_versions version ON version.id = job.version_id
JOIN origins origin ON origin.id = dataset.origin_id
JOIN origins owner ON owner.id = coalesce(origin.whole_id, origin.id)
LEFT JOIN sources source ON source.origin_id = owner.id
WHERE project.name = :project AND """
OF_JOB = text(QUERY + "job.uuid = :subject")
OF_DATASET = text(
    QUERY
    + """dataset.name = :subject AND job.id = (
    SELECT id FROM jobs JOIN forecasts ON job_id = id WHERE dataset_id = dataset.id AND status = 'succeeded'
    ORDER BY version_id DESC, id DESC LIMIT 1)"""
)


def revision_of(connection: Connection, project: str, subject: str | UUID, tests_from: str | None) -> Revision | None:
    """Of a job, or of a dataset's newest forecast. None where there is none."""
    query = OF_JOB if isinstance(subject, UUID) else OF_DATASET
    row = connection.execute(query, {"project": project, "subject": subject, "tests_from": tests_from}).first()
    return None if row is None else tuple(row)
