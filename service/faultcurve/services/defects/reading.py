"""How an origin's records are read: by its options, and by its project's words."""

from sqlalchemy.orm import Session

from faultcurve.intake.defects.records import Counting, LiveCounting
from faultcurve.intake.defects.vocabulary import Knowledge, Vocabulary
from faultcurve.store.tables import Origin, Project


def counting_of(origin: Origin) -> Counting:
    return (Counting if origin.is_file else LiveCounting).model_validate(origin.counting | {"scope": origin.scope})


def vocabulary_of(session: Session, project_id: int) -> Vocabulary:
    return Vocabulary.model_validate(session.get_one(Project, project_id).words)


def knowledge_of(session: Session, project_id: int, whole: Origin | None) -> Knowledge:
    project = session.get_one(Project, project_id)
    placements = whole.placements if whole else {}
    return Knowledge.model_validate(project.words | {"tracker_url": project.tracker_url, "placements": placements})
