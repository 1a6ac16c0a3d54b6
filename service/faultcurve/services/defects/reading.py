"""How an origin's records are read: by its options, and by its project's words."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core.releases.tags import TagRules
from faultcurve.intake.defects.records import Counting, LiveCounting
from faultcurve.intake.defects.vocabulary import Knowledge, Vocabulary
from faultcurve.store.tables import Origin, Project, Source


def counting_of(origin: Origin) -> Counting:
    return (Counting if origin.is_file else LiveCounting).model_validate(origin.counting | {"scope": origin.scope})


def vocabulary_of(session: Session, project_id: int) -> Vocabulary:
    return Vocabulary.model_validate(session.get_one(Project, project_id).words)


def knowledge_of(session: Session, project_id: int, whole: Origin | None) -> Knowledge:
    project = session.get_one(Project, project_id)
    placements = whole.placements if whole else {}
    return Knowledge.model_validate(project.words | {"tracker_url": project.tracker_url, "placements": placements})


def tag_rules_of(session: Session, whole: Origin) -> TagRules:
    if not whole.has_tags:
        return TagRules()
    project = session.get_one(Project, whole.project_id)
    address = session.scalar(select(Source.address).filter_by(origin_id=whole.id)) or {}
    names = project.name, project.title, whole.dataset, address.get("project")
    return TagRules(whole.tag_patterns, list(filter(None, names)))
