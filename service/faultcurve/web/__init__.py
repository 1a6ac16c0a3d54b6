"""What people look at: the charts, the report, and the dashboard's static files."""

from pathlib import Path

STATIC = Path(__file__).parent / "static"
