"""Writing the report of a file, with no server."""

from pathlib import Path

from faultcurve import __version__
from faultcurve.core import Analysis, InvalidInput, TrackRecord, forecast_backlog
from faultcurve.core.decision.answers import Gate
from faultcurve.intake.counted import Counted
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.web.contents import settings_in_words
from faultcurve.web.verdict_page import VerdictPage

NO_VERDICT = "No targets were given, so there is no verdict. For one, use faultcurve gate with --report."


def write_report(
    path: Path,
    name: str,
    upload: Counted,
    asked: JobSettings,
    analysis: Analysis,
    record: TrackRecord | None = None,
    gate: Gate | None = None,
) -> None:
    # matplotlib is slow to import.
    from faultcurve.web.report import report

    facts = {"Data": name, "Settings": settings_in_words(asked.resolved()), "Made by": f"faultcurve {__version__}"}
    backlog = forecast_backlog(upload.backlog, analysis.forecast()) if upload.backlog and analysis.ensemble else None
    title = f"Version {upload.release}" if upload.release else name
    page = report(analysis, title, facts, upload.warnings, record, VerdictPage(gate, NO_VERDICT, backlog))
    try:
        path.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InvalidInput(f"Cannot write {path}: {error.strerror}.") from None
