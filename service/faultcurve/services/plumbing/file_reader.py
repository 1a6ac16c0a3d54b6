"""Reading uploaded files without holding up other requests, and without risk to the process that serves them."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from faultcurve.core import InvalidInput
from faultcurve.intake.files import ReadOptions, read_file
from faultcurve.intake.files.containers.compression import is_compressed
from faultcurve.intake.files.containers.workbooks import is_workbook
from faultcurve.intake.limits import Limits, TooLarge
from faultcurve.intake.reading import Upload
from faultcurve.services.plumbing.child_process import Allowance, Crashed, OverLimit, Report, run_in_child

# Text this short is read in about the time that a process takes to start.
SHORT_TEXT = 16_000
READ_AT_ONCE, READ_SECONDS = 2, 120

Parsed = TypeVar("Parsed")


class UploadReader:
    def __init__(self, limits: Limits, megabytes: int) -> None:
        self._limits, self._allowance = limits, Allowance(READ_SECONDS, megabytes)
        self._places = asyncio.Semaphore(READ_AT_ONCE)

    async def read(self, content: bytes, options: ReadOptions) -> Upload:
        return await self.parse(partial(_read_file, options), content)

    async def parse(self, parser: Callable[[bytes, Limits], Parsed], content: bytes) -> Parsed:
        # Even a small file may take long if it is packed.
        if len(content) <= SHORT_TEXT and not (
            content.startswith(b"PK") or is_workbook(content) or is_compressed(content)
        ):
            return await asyncio.to_thread(parser, content, self._limits)
        try:
            async with self._places:
                return await run_in_child(partial(_parse, parser, content, self._limits), self._allowance)
        except OverLimit as limit:
            raise TooLarge(f"Reading the file needed {limit}, which is the limit. Export fewer rows.") from None
        except Crashed as crash:
            raise InvalidInput(f"The file could not be read: {crash}. Send it again, or save it as CSV.") from None


def _read_file(options: ReadOptions, content: bytes, limits: Limits) -> Upload:
    return read_file(content, options, limits)


def _parse(parser: Callable[[bytes, Limits], Parsed], content: bytes, limits: Limits, report: Report) -> Parsed:
    return parser(content, limits)
