"""A paper's tables of what each run has measured: at its threshold, by session and by group."""

from collections.abc import Iterator
from typing import Any

from eegdl.files import read_versioned_json
from eegdl.reports.formats import Table
from eegdl.reports.leaderboard.ranking import Group
from eegdl.reports.scores_file import METRICS_VERSION
from eegdl.reports.tables import (
    EXTRA_RATES,
    GROUP_RATES,
    Metrics,
    bounds,
    group_notes,
    group_rows,
    percent,
)

_IN_USE = (
    "The threshold was set on development data, and intervals are over people. For open-set "
    "identification, each half of the people is the gallery in turn."
)
_GROUPS = (
    "Rates of the claims to be a group's people, at one threshold for all, with 95 % intervals "
    "over people. Impostors are from within the group, or from the others (between)."
)


def study_tables(group: Group, name: str, subject: str, caveats: str) -> Iterator[Table]:
    """Each table has rows for every run. Jobs of single folds count only once they are merged."""
    runs = [
        (
            system.marked(system.label) + f", seed {run.metrics.seed}" * (len(system.runs) > 1),
            read_versioned_json(run.folders[0] / "metrics.json", METRICS_VERSION),
        )
        for system in group.systems
        for run in system.runs
        if len(run.folders) == 1
    ]
    tests = (f" {label}: {text}" for label, metrics in runs for text in group_notes(metrics))
    tables = {
        "in-use": (_in_use, _IN_USE),
        "by-probe-session": (
            _by_session,
            "EER of each probe session, with its interval over people.",
        ),
        "by-enrollment": (_by_enrollment, "EER with the first seconds of each enrollment."),
        "groups": (_by_group, _GROUPS + "".join(tests)),
    }
    for ending, (rows_of, method) in tables.items():
        found = [(label, *each) for label, metrics in runs for each in rows_of(metrics)]
        if found:
            headings = dict.fromkeys((key for _, row, _ in found for key in row), "")
            rows = [{"Model": label} | headings | row for label, row, _ in found]
            records = [{"model": label} | record for label, _, record in found]
            yield Table(f"{name}-{ending}", f"{subject}. {method} {caveats}", rows, records, 2)


_Rows = Iterator[tuple[dict[str, str], dict[str, Any]]]


def _record(figures: Metrics, rate: str) -> dict[str, Any]:
    ends = (figures.get(f"{rate}_{kind}") or (None, None) for kind in ("interval", "counts"))
    keys = (f"{rate}{end}" for end in ("", "_low", "_high", "_count", "_trials"))
    return dict(zip(keys, [figures.get(rate), *(x for pair in ends for x in pair)], strict=True))


def _in_use(metrics: Metrics) -> _Rows:
    for rate in (each for each in EXTRA_RATES if f"{each}_counts" in metrics):
        row = {"Rate": EXTRA_RATES[rate], "Value": percent(metrics[rate])}
        row["95 % interval"] = bounds(metrics[f"{rate}_interval"])
        row["Count"] = "{:,} of {:,}".format(*metrics[f"{rate}_counts"])
        keys = "rate", "value", "low", "high", "count", "trials"
        yield row, dict(zip(keys, [rate, *_record(metrics, rate).values()], strict=True))


def _by_session(metrics: Metrics) -> _Rows:
    for session, interval in metrics.get("eer_by_probe_session_interval", {}).items():
        eer, (low, high) = metrics["eer_by_probe_session"][session], interval or (None, None)
        row = {"Session": session, "EER": percent(eer), "95 % interval": bounds(interval)}
        yield row, {"session": session, "eer": eer, "low": low, "high": high}


def _by_enrollment(metrics: Metrics) -> _Rows:
    for seconds, eer in metrics.get("eer_by_enrollment", {}).items():
        yield {"Seconds": seconds, "EER": percent(eer)}, {"seconds": seconds, "eer": eer}


def _by_group(metrics: Metrics) -> _Rows:
    if "groups" not in metrics:
        return
    header, *rows = group_rows(metrics)
    groups = ((k, n, each) for k, own in metrics["groups"].items() for n, each in own.items())
    for row, (attribute, name, each) in zip(rows, groups, strict=True):
        record = {"attribute": attribute, "group": name}
        record |= {key: each[key] for key in ("n_subjects", "too_small")}
        record |= {k: v for rate in GROUP_RATES for k, v in _record(each, rate).items()}
        yield dict(zip(header, row, strict=True)), record
