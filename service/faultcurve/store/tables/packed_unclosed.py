"""The column of a tracker's unclosed defects, packed in runs so that a change costs only the run that it is in."""

import bz2
import io
import threading
import zlib
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from pydantic import TypeAdapter
from sqlalchemy import Dialect, LargeBinary
from sqlalchemy.types import TypeDecorator

from faultcurve.core.standing.unclosed import Unclosed, UnclosedDefect

Run = tuple[UnclosedDefect, ...]

HEAD, RUN = TypeAdapter(Unclosed), TypeAdapter(Run)
IN_RUNS, USUAL_RUN, VALUES_KEPT = b"runs", 256, 4


@dataclass(frozen=True)
class Unpacked:
    packed: bytes
    value: Unclosed
    runs: dict[bytes, Run]


class PackedUnclosed(TypeDecorator[Unclosed]):
    """All but its `defects` comes first, and then their runs. Each piece is compressed, and follows its length."""

    impl = LargeBinary
    cache_ok = True

    def __init__(self) -> None:
        super().__init__()
        self._kept, self._lock = deque[Unpacked](maxlen=VALUES_KEPT), threading.Lock()

    def process_bind_param(self, value: Unclosed | None, dialect: Dialect) -> bytes | None:
        if value is None:
            return None
        # A defect that has not changed is still the same object.
        known = {tuple(map(id, run)): piece for piece, run in self._known_runs().items()}
        runs = [(known.get(tuple(map(id, run))) or _compress(RUN.dump_json(run)), run) for run in _runs(value.defects)]
        pieces = [_compress(HEAD.dump_json(replace(value, defects=()))), *(piece for piece, _ in runs)]
        packed = IN_RUNS + b"".join(len(piece).to_bytes(4) + piece for piece in pieces)
        return self._keep(Unpacked(packed, value, dict(runs))).packed

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> Unclosed | None:
        if value is None:
            return None
        with self._lock:
            found = next((each for each in self._kept if each.packed == value), None)
        return self._keep(found or self._unpack(value)).value

    def _unpack(self, packed: bytes) -> Unpacked:
        if not packed.startswith(IN_RUNS):
            return Unpacked(packed, HEAD.validate_json(bz2.decompress(packed)), {})
        (head, *pieces), known = _pieces(packed), self._known_runs()
        runs = {piece: known.get(piece) or RUN.validate_json(zlib.decompress(piece)) for piece in pieces}
        defects = tuple(chain.from_iterable(runs[piece] for piece in pieces))
        return Unpacked(packed, replace(HEAD.validate_json(zlib.decompress(head)), defects=defects), runs)

    def _known_runs(self) -> dict[bytes, Run]:
        with self._lock:
            return {piece: run for each in self._kept for piece, run in each.runs.items()}

    def _keep(self, unpacked: Unpacked) -> Unpacked:
        with self._lock:
            others = [each for each in self._kept if each.packed != unpacked.packed]
            self._kept.clear()
            self._kept.extend([*others, unpacked])
        return unpacked


def _runs(defects: Run) -> Iterator[Run]:
    """Their own ids say where a run ends, so one defect more or less moves no other run."""
    start = 0
    for end, each in enumerate(defects, 1):
        if zlib.crc32(each.record_id.encode()) % USUAL_RUN == 0 or end == len(defects):
            yield defects[start:end]
            start = end


def _pieces(packed: bytes) -> Iterator[bytes]:
    rest = io.BytesIO(packed.removeprefix(IN_RUNS))
    while length := rest.read(4):
        yield rest.read(int.from_bytes(length))


def _compress(content: bytes) -> bytes:
    return zlib.compress(content, 1)
