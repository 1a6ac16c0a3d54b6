"""A trigger deletes the entries of an origin, as checking a foreign key doubles the time to store them."""

from alembic import op

revision = "0026"
down_revision = "0025"

DELETE_ENTRIES = """
CREATE FUNCTION delete_entries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM defect_entries WHERE origin_id = OLD.id;
    RETURN NULL;
END $$
"""


def upgrade() -> None:
    op.drop_constraint("defect_entries_origin_id_fkey", "defect_entries")
    op.execute(DELETE_ENTRIES)
    op.execute("CREATE TRIGGER delete_entries AFTER DELETE ON origins FOR EACH ROW EXECUTE FUNCTION delete_entries()")
