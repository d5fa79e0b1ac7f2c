"""Write ``probes.csv.gz``, which says where each scored probe comes from."""

import gzip
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from eegdl.evaluation.scores import FoldScores
from eegdl.files import atomic
from eegdl.protocols import SampleTable
from eegdl.protocols.audit import StartTimes
from eegdl.protocols.table import ALL_CHANNELS
from eegdl.reports.scores_file import csv_of

_COLUMNS = ("fold", "probe", "subject", "session", "run", "start", "stop", "time", "event")


def write_probes(
    folder: Path,
    folds: Sequence[FoldScores],
    table: SampleTable,
    channels: Sequence[str],
    start_times: StartTimes,
) -> None:
    """Write one row per probe. ``fold`` and ``probe`` join it to the scores."""

    def rows() -> Iterator[Sequence[Any]]:
        yield *_COLUMNS, "channel"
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

    with atomic(folder / "probes.csv.gz") as partial:
        partial.write_bytes(gzip.compress(csv_of(rows()).encode(errors="replace"), mtime=0))
