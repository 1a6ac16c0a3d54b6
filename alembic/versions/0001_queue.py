"""The job queue. Its schema is a frozen copy, so that this revision means the same under any procrastinate."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.execute(sa.text(Path(__file__).with_suffix(".sql").read_text(encoding="utf-8")))
