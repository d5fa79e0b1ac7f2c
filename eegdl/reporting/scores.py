"""``scores.csv.gz``, from which anyone can compute the metrics again."""

import csv
import gzip
import io
from collections.abc import Sequence
from itertools import repeat
from pathlib import Path

from eegdl.evaluation.scores import FoldScores
from eegdl.files import atomic


def write_scores(path: Path, folds: Sequence[FoldScores]) -> None:
    """One row for each probe and claim. Scores are exact; equal scores give equal bytes."""
    with (
        atomic(path) as partial,
        partial.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as packed,
        io.TextIOWrapper(packed, encoding="utf-8", newline="") as text,
    ):
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["fold", "probe", "subject", "claim", "score"])
        for fold in folds:
            claims = [spreadsheet_text(claim) for claim in fold.claims.tolist()]
            # The scores that count are the first of their row.
            rows = (row[:n] for row, n in zip(fold.scores, fold.counts.sum(dim=1), strict=True))
            for probe, subject, row in zip(fold.probes, fold.subjects, rows, strict=True):
                leading = map(repeat, (fold.fold, int(probe), spreadsheet_text(str(subject))))
                writer.writerows(zip(*leading, claims, row.tolist(), strict=False))


def spreadsheet_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r", "'")) else text
