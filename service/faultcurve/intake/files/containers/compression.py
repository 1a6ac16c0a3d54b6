"""Compressed files. The limits hold for what they unpack to."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from typing import IO

from faultcurve.core import InvalidInput
from faultcurve.intake.files.containers.workbooks import ZIP
from faultcurve.intake.limits import Limits

STREAMS = {b"\x1f\x8b": gzip, b"\xfd7zXZ\0": lzma, **{b"BZh%d1AY" % level: bz2 for level in range(1, 10)}}
WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
TAR_MARK = slice(257, 262)


def unpacked(content: bytes, limits: Limits) -> bytes:
    """The one file inside, or the content itself if it is not compressed or is a workbook."""
    try:
        if (stream := _open(content)) is None:
            return content
        with stream:
            content = stream.read(limits.upload_bytes + 1)
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise InvalidInput("The compressed file is damaged, cut short or has a password. Send it unpacked.") from None
    limits.check("upload_bytes", len(content), "bytes in the unpacked file", "Export fewer columns.")
    if content[TAR_MARK] == b"ustar" or content.startswith(tuple(STREAMS)):
        raise InvalidInput("The file is an archive inside an archive. Send the one file of data, packed once at most.")
    return content


def _open(content: bytes) -> IO[bytes] | None:
    for signature, codec in STREAMS.items():
        if content.startswith(signature):
            return codec.open(io.BytesIO(content))
    if not (content.startswith(ZIP) and zipfile.is_zipfile(io.BytesIO(content))):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (ValueError, NotImplementedError):
        return None
    # macOS adds a hidden twin of each file.
    names = [name for name in archive.namelist() if not (name.endswith("/") or name.startswith("__MACOSX/"))]
    if WORKBOOK_PARTS & set(names) or any(name.startswith("xl/") for name in names):
        return None
    if len(names) != 1:
        raise InvalidInput(f"The archive holds {len(names)} files. Send the one with the data.")
    return archive.open(names[0])
