"""Read and write a run's scores, and the list of its probes."""

import csv
import gzip
import zlib
from array import array
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from zipfile import BadZipFile

import numpy as np
import torch
from pydantic_core import to_json

from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.files import atomic, damaged
from eegdl.progress import progress
from eegdl.protocols import SampleTable
from eegdl.protocols.audit import StartTimes
from eegdl.protocols.table import ALL_CHANNELS
from eegdl.reports.formats import csv_of

# The format version of metrics.json, which covers these files too.
METRICS_VERSION = 1
TABLE_FILE, MATRIX_FILE = "scores.csv.gz", "scores.npz"
# A CSV file of this many scores takes about 4 GB.
MAX_ROWS = 300_000_000

_COLUMNS = ["fold", "probe", "subject", "claim", "score"]
_ARRAYS = ("probes", "subjects", "claims", "scores")
_BYTES_PER_BLOCK, _MAX_LINE = 2**22, 2**16
_PLACE_COLUMNS = ["session", "run", "start", "stop", "time", "event", "channel"]


class ScoreRows(NamedTuple):
    """The columns of score files, each ``(n_scores,)``."""

    people: list[str]
    fold: np.ndarray
    probe: np.ndarray  # row in the sample table
    subject: np.ndarray  # index into ``people``
    claim: np.ndarray  # index into ``people``
    score: np.ndarray


def write_scores(folder: Path, folds: Sequence[FoldScores]) -> str:
    """Write all scores at full precision, reproducibly, and return the file's name.

    ``scores.csv.gz`` has one row per probe and claim. Above ``MAX_ROWS`` scores, ``scores.npz``
    takes its place, with the matrix of each fold.
    """
    is_table = Trials(folds).size() <= MAX_ROWS or folds[0].pairs is not None
    name = TABLE_FILE if is_table else MATRIX_FILE
    with atomic(folder / name) as temporary, temporary.open("wb") as file:
        (_write_table if is_table else _write_matrices)(file, folds)
    return name


def _write_table(file: BinaryIO, folds: Sequence[FoldScores]) -> None:
    lines = (line for fold in folds for line in _lines_by_probe(fold))
    total = sum(len(fold.probes) for fold in folds)
    with (
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as packed,
        ThreadPoolExecutor(1) as compressor,
    ):
        # zlib releases the GIL, so one block is compressed while the next is formatted.
        pending, block, size = compressor.submit(packed.write, _cells(*_COLUMNS) + b"\n"), [], 0
        for line in progress(lines, "Writing scores", "probe", total):
            block.append(line)
            if (size := size + len(line)) > _BYTES_PER_BLOCK:
                pending.result()
                pending, block, size = compressor.submit(packed.write, b"".join(block)), [], 0
        pending.result()
        packed.write(b"".join(block))


def _lines_by_probe(fold: FoldScores) -> Iterator[bytes]:
    """Yield the rows of each probe. pandas and the csv module take five times as long."""
    endings = [_cells(claim).replace(b"%", b"%%") + b",%b\n" for claim in fold.claims.tolist()]
    rows = zip(fold.probes.tolist(), fold.subjects.tolist(), fold.scores.numpy(), strict=True)
    for position, (probe, subject, scores) in enumerate(rows):
        # In a pairwise fold only the lower triangle counts: the first scores of a row.
        if count := len(scores) if fold.pairs is None else position:
            start = _cells(str(fold.fold), str(probe), subject).replace(b"%", b"%%") + b","
            yield (start + start.join(endings[:count])) % _digits(scores[:count])


def _cells(*cells: str) -> bytes:
    return csv_of([cells])[:-1].encode()


def _digits(scores: np.ndarray) -> tuple[bytes, ...]:
    """Return ``repr`` of each score. pydantic's is faster, and differs only in its exponents."""
    digits, sizes = to_json(scores.tolist())[1:-1].split(b","), np.abs(scores)
    for position in np.flatnonzero((sizes < 1e-4) | (sizes >= 1e15)):
        digits[position] = repr(float(scores[position])).encode()
    return tuple(digits)


def _write_matrices(file: BinaryIO, folds: Sequence[FoldScores]) -> None:
    arrays: dict[str, Any] = {
        f"fold{fold.fold}/{name}": np.asarray(getattr(fold, name))
        for fold in folds
        for name in _ARRAYS
    }
    np.savez(file, **arrays)


def read_matrices(path: Path) -> list[FoldScores]:
    """Read the folds of a ``scores.npz``. Raise ``InputError`` if it is damaged."""
    try:
        with np.load(path, allow_pickle=False) as arrays:
            folds = []
            for key in dict.fromkeys(name.partition("/")[0] for name in arrays):
                probes, subjects, claims, scores = (arrays[f"{key}/{name}"] for name in _ARRAYS)
                number = int(key.removeprefix("fold"))
                folds.append(FoldScores(number, probes, subjects, claims, torch.from_numpy(scores)))
    except (OSError, EOFError, BadZipFile, KeyError, TypeError, ValueError) as error:
        raise damaged(path, error) from error
    return folds


def read_scores(paths: Sequence[Path]) -> ScoreRows:
    """Read and concatenate score files. Raise ``InputError`` if one is damaged."""
    people: dict[str, int] = {}
    numbers, scores = array("i"), array("d")
    for path in paths:
        try:
            with gzip.open(path, "rt", encoding="utf-8", newline="") as text:
                # pandas cannot limit a line, and a few megabytes can unpack to one of gigabytes.
                rows = csv.reader(iter(partial(text.readline, _MAX_LINE), ""))
                if next(rows, None) != _COLUMNS:
                    raise ValueError(f"its columns are not {','.join(_COLUMNS)}")
                for fold, probe, subject, claim, score in rows:
                    own = people.setdefault(subject, len(people))
                    claimed = people.setdefault(claim, len(people))
                    numbers.extend((int(fold), int(probe), own, claimed))
                    scores.append(float(score))
            columns = np.array(numbers).reshape(-1, 4).T
            if len(np.unique(columns[2] == columns[3])) < 2 or not np.isfinite(scores).all():
                raise ValueError("it needs genuine and impostor scores, all finite")
        except (OSError, EOFError, zlib.error, csv.Error, ValueError, OverflowError) as error:
            raise damaged(path, error) from error
    names = [name.removeprefix("'") for name in people]
    return ScoreRows(names, columns[0], columns[1], columns[2], columns[3], np.array(scores))


def as_folds(rows: ScoreRows) -> list[FoldScores]:
    """Arrange the rows as each fold's matrix. They must not be those of a pairwise fold."""
    names, folds = np.array(rows.people), []
    for number in np.unique(rows.fold).tolist():
        probe, subject, claim, score = (column[rows.fold == number] for column in rows[2:])
        n_claims = int((probe == probe[0]).sum())
        sides = probe[::n_claims], names[subject[::n_claims]], names[claim[:n_claims]]
        folds.append(FoldScores(number, *sides, torch.from_numpy(score).view(-1, n_claims)))
    return folds


def write_probes(
    folder: Path,
    folds: Sequence[FoldScores],
    table: SampleTable,
    channels: Sequence[str],
    start_times: StartTimes,
) -> None:
    """Write where each probe comes from. ``fold`` and ``probe`` join it to the scores."""

    def rows() -> Iterator[Sequence[Any]]:
        yield "fold", "probe", "subject", *_PLACE_COLUMNS
        for fold in folds:
            for row in fold.probes.tolist():
                subject, session, runs = table.groups[table.group[row]]
                start, stop = (round(float(each[row]), 6) for each in (table.start, table.stop))
                began = start_times.get((subject, session, runs[0]))
                time = began and (began + timedelta(seconds=start)).isoformat("T", "milliseconds")
                event = None if table.event is None else str(table.event[row])
                channel = None if (n := table.channel[row]) == ALL_CHANNELS else channels[n]
                place = subject, session, "+".join(runs)
                yield fold.fold, row, *place, start, stop, time, event, channel

    text = csv_of(rows()).encode(errors="replace")
    with atomic(folder / "probes.csv.gz") as temporary:
        temporary.write_bytes(gzip.compress(text, compresslevel=4, mtime=0))
