"""PostgreSQL does not try to compress what each count writes anew, and has compressed already."""

from alembic import op

revision = "0027"
down_revision = "0026"


def upgrade() -> None:
    op.execute("ALTER TABLE origins ALTER unclosed SET STORAGE EXTERNAL")
