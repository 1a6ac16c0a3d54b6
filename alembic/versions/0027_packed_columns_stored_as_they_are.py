"""The unclosed defects are compressed already, so PostgreSQL need not try again at each count."""

from alembic import op

revision = "0027"
down_revision = "0026"


def upgrade() -> None:
    op.execute("ALTER TABLE origins ALTER unclosed SET STORAGE EXTERNAL")
