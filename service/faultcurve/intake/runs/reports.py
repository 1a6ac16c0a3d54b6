"""The bodies that hold JUnit reports: one XML file, or a zip archive of many."""

import hashlib
import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath

from faultcurve.core import InvalidInput
from faultcurve.intake.files.containers.compression import unpacked
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import quoted
from faultcurve.intake.runs.junit import Report
from faultcurve.intake.safe_xml import parse_xml

MOST_FILES, MOST_RUNS = 50_000, 1000
DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
RUN_NAME = re.compile(r"\.*[A-Za-z0-9_-][A-Za-z0-9._-]{0,99}")


def read_run(content: bytes, limits: Limits) -> Report:
    """All the files are one run."""
    report = Report()
    for path, xml in _files(content, limits) if _is_zip(content) else [(None, unpacked(content, limits))]:
        _add(report, path, xml, limits)
    _refuse_several("The run", report)
    return report


def read_batch(content: bytes, limits: Limits) -> dict[str, Report]:
    """Each file or folder at the top of the archive is a run of that name."""
    if not _is_zip(content):
        raise InvalidInput("A batch is a zip archive with a file or a folder for each run. Send one run with PUT.")
    reports: dict[str, Report] = defaultdict(Report)
    for path, xml in _files(content, limits):
        if not RUN_NAME.fullmatch(name := path.parts[0] if len(path.parts) > 1 else path.stem):
            raise InvalidInput(f"{quoted(name)} cannot name a run. Use only letters, digits, '.', '_' and '-'.")
        _add(reports[name], path, xml, limits)
        if len(reports) > MOST_RUNS:
            raise InvalidInput(f"There are more than {MOST_RUNS:,} runs, which is the limit. Send several batches.")
    for name, report in reports.items():
        _refuse_several(f"Run {quoted(name)}", report)
    if undated := [name for name, report in reports.items() if report.started is None]:
        raise InvalidInput(
            f"Run {quoted(undated[0])} has no timestamp, so it has no place in order. Send it alone, with at."
        )
    return dict(reports)


def _refuse_several(what: str, report: Report) -> None:
    if report.is_several_runs:
        raise InvalidInput(
            f"{what} has the same tests on several days, from {report.started:%Y-%m-%d} to {report.ended:%Y-%m-%d}."
            " Send a batch with each run's own file or folder at the top, as `faultcurve push --batch FOLDER/*` does."
        )


def _is_zip(content: bytes) -> bool:
    return content.startswith(b"PK")


def _files(content: bytes, limits: Limits) -> Iterator[tuple[PurePosixPath, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                each
                for each in archive.infolist()
                if each.filename.lower().endswith(".xml") and "__MACOSX" not in each.filename
            ]
            if not 1 <= len(members) <= MOST_FILES:
                raise InvalidInput(f"The archive has {len(members):,} XML files. Send from 1 to {MOST_FILES:,}.")
            limits.check(
                "unpacked_bytes", sum(each.file_size for each in members), "bytes unpacked", "Send fewer runs."
            )
            for member in members:
                with archive.open(member) as file:
                    yield PurePosixPath(member.filename), file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeError) as error:
        raise InvalidInput(f"The zip archive cannot be read ({type(error).__name__}). Pack it again.") from None


def _add(report: Report, path: PurePosixPath | None, xml: bytes, limits: Limits) -> None:
    try:
        root = parse_xml(_text(xml), limits)
        # Failsafe writes this beside its reports.
        if not (path and root.tag == "failsafe-summary"):
            report.add(root)
            report.files.add(hashlib.sha256(xml).digest())
    except InvalidInput as error:
        error.args = (f"In {quoted(path.name)}: {error}" if path else str(error),)
        raise


def _text(xml: bytes) -> str:
    if xml[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return xml.decode("utf-16", "replace")
    declared = DECLARED_ENCODING.match(xml)
    try:
        return xml.decode(declared[1].decode() if declared else "utf-8-sig", "replace")
    except (LookupError, UnicodeError):
        return xml.decode("utf-8", "replace")
