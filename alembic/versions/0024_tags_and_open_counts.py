"""Which tags date the releases, and the tracker's own count of its open issues."""

import sqlalchemy as sa
from alembic import op

revision = "0024"
down_revision = "0023"


def upgrade() -> None:
    op.add_column("origins", sa.Column("tag_patterns", sa.JSON(), server_default="[]", nullable=False))
    op.add_column("origins", sa.Column("chosen_dates", sa.LargeBinary()))
    op.add_column("sources", sa.Column("open_surplus", sa.BigInteger(), server_default="0", nullable=False))
    # Their next sync reads GitHub's own fields and its duplicates, and GitLab's plans anew.
    op.execute("UPDATE sources SET last_full_sync_at = NULL WHERE address ->> 'tracker' IN ('github', 'gitlab')")
