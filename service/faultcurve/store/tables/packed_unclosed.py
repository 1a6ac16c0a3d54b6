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
        runs = list(_runs(value.defects, self._known_runs()))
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


def _runs(defects: Run, known: dict[bytes, Run]) -> Iterator[tuple[bytes, Run]]:
    """Each with its piece. Those that are `known` are neither packed again nor walked through."""
    by_first = {run[0].record_id: (piece, run) for piece, run in known.items()}
    start = 0
    while start < len(defects):
        piece, run = by_first.get(defects[start].record_id, (b"", ()))
        end = start + len(run)
        # Comparing is quick, as a defect that has not changed is still the same object.
        if not (run and run == defects[start:end] and (_ends_a_run(run[-1]) or end == len(defects))):
            end = next((at + 1 for at in range(start, len(defects)) if _ends_a_run(defects[at])), len(defects))
            piece = _compress(RUN.dump_json(defects[start:end]))
        yield piece, defects[start:end]
        start = end


def _ends_a_run(defect: UnclosedDefect) -> bool:
    """Its own id says so, and one defect more or less therefore moves no other run."""
    return zlib.crc32(defect.record_id.encode()) % USUAL_RUN == 0


def _pieces(packed: bytes) -> Iterator[bytes]:
    rest = io.BytesIO(packed.removeprefix(IN_RUNS))
    while length := rest.read(4):
        yield rest.read(int.from_bytes(length))


def _compress(content: bytes) -> bytes:
    return zlib.compress(content, 1)
