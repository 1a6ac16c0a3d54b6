"""From a request's body to a series, without holding up other requests."""

from functools import partial

from fastapi import Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from faultcurve.core import InvalidInput
from faultcurve.intake.files import ReadOptions, read_file
from faultcurve.intake.files.workbooks import is_workbook
from faultcurve.intake.limits import Limits, TooLarge
from faultcurve.intake.reading import Upload
from faultcurve.jobs.child import Allowance, Crashed, OverLimit, Report, run_in_child
from faultcurve.jobs.runtime import Runtime

# Text this short is read in about the time that a process takes to start.
SHORT_TEXT = 16_000
READ_AT_ONCE, READ_SECONDS = 2, 120


async def content_of(request: Request, limits: Limits) -> bytes:
    """The body itself, or its multipart field `file`."""
    kind = request.headers.get("content-type", "").lower()
    if not (kind.startswith("multipart/form-data") and "boundary=" in kind):
        return await request.body()
    async with request.form(max_files=5, max_fields=20, max_part_size=limits.upload_bytes) as form:
        if [name for name, _ in form.multi_items()] != ["file"]:
            raise InvalidInput("A multipart body must have exactly one field, named file. Options go in the query.")
        file = form["file"]
        return await file.read() if isinstance(file, UploadFile) else file.encode()


async def read_upload(request: Request, runtime: Runtime, content: bytes, options: ReadOptions) -> Upload:
    # A workbook is packed, so even a small one may take long.
    if len(content) <= SHORT_TEXT and not is_workbook(content):
        return await run_in_threadpool(read_file, content, options, runtime.limits)
    allowance = Allowance(READ_SECONDS, runtime.settings.job_megabytes)
    try:
        async with request.app.state.readers:
            return await run_in_child(partial(_read, content, options, runtime.limits), allowance)
    except OverLimit as limit:
        raise TooLarge(f"Reading the file needed {limit}, which is the limit. Export fewer rows or columns.") from None
    except Crashed as crash:
        raise InvalidInput(f"The file could not be read: {crash}. Send it again, or save it as CSV.") from None


def _read(content: bytes, options: ReadOptions, limits: Limits, report: Report) -> Upload:
    return read_file(content, options, limits)
