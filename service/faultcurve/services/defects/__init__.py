"""Stored defect records: saving them, reading them by the team's words, and which are not closed."""
