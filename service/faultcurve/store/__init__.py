"""PostgreSQL: the tables, the queries that several callers share, and the embedded server."""
