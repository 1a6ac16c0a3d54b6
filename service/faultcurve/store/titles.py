"""What people call a dataset: "Apache Hadoop 3.4.1", where its name is `defects.3.4.1`."""

from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from faultcurve.store.tables import Origin, Project


@dataclass(frozen=True)
class Titles:
    product: str
    several_wholes: bool
    """Two of the project's datasets may then each have a 3.0."""

    def of(self, origin: Origin) -> str:
        whole = origin.owner
        release = whole.release.name if whole.release else None
        if not (part := " ".join(dict.fromkeys(filter(None, (release, origin.value))))):
            return origin.dataset
        title = part if part.casefold().startswith(self.product.casefold()) else f"{self.product} {part}"
        return f"{title} ({whole.dataset})" if self.several_wholes else title


def titles_in(session: Session, project_id: int) -> Titles:
    titled = Origin.project_id == project_id, Origin.value.is_not(None) | Origin.release_id.is_not(None)
    wholes = select(func.count(func.coalesce(Origin.whole_id, Origin.id).distinct())).where(*titled).scalar_subquery()
    query = select(func.coalesce(Project.title, Project.name), wholes > 1).where(Project.id == project_id)
    return Titles(*session.execute(query).one())


def title_of(session: Session, origin: Origin) -> str:
    return titles_in(session, origin.project_id).of(origin)
