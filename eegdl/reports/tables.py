"""A run's rates with their intervals and counts, as rows of text for any format."""

from collections.abc import Mapping, Sequence
from typing import Any

from eegdl.errors import listing
from eegdl.evaluation.summary import rates_in
from eegdl.metrics.resampling import MIN_PEOPLE

Metrics = Mapping[str, Any]

EXTRA_RATES = {
    "fmr": "FMR at the development threshold",
    "fnmr": "FNMR at the development threshold",
    "open_set_dir": "Identified at 1 % false alarms",
    "eer_per_person": "EER, mean of each person's",
    "fte": "Failure to enroll",
    "fta": "Failure to acquire",
}
GROUP_RATES = {"eer": "EER", "fnmr": "FNMR", "fmr": "FMR"}
GROUP_RATES |= {"fmr_within": "FMR within", "fmr_between": "FMR between"}
_LEVEL = 0.05


def percent(rate: float) -> str:
    return f"{100 * rate:.2f} %"


def shown(key: str, value: float) -> str:
    """Format one of ``RATES``. All are percentages, except for the cost."""
    return f"{value:.3f}" if key == "min_dcf" else percent(value)


def bounds(interval: Sequence[float] | None) -> str:
    return f"{100 * interval[0]:.2f} to {percent(interval[1])}" if interval else ""


def gallery_size(metrics: Metrics) -> str:
    """How many people a probe is ranked among, such as ``2 to 3``."""
    sizes = [fold["n_subjects"] for fold in metrics["folds"]]
    return str(sizes[0]) if min(sizes) == max(sizes) else f"{min(sizes)} to {max(sizes)}"


def rate_rows(metrics: Metrics) -> list[list[str]]:
    """The rates under a header. Several folds add a column of their mean and deviation."""
    names = rates_in(metrics) | {k: v for k, v in EXTRA_RATES.items() if f"{k}_counts" in metrics}
    names["rank1"] += f" among {gallery_size(metrics)} people"
    rows = [["", "all scores", "95 % interval", "count", "mean ± sd of folds"]]
    for key, name in names.items():
        count = "{:,} of {:,}".format(*n) if (n := metrics.get(f"{key}_counts")) else ""
        rows.append(
            [name, shown(key, metrics[key]), bounds(metrics.get(f"{key}_interval")), count, ""]
        )
        if metrics["std"].get(key) is not None:
            mean, std = (shown(key, metrics[each][key]) for each in ("mean", "std"))
            rows[-1][-1] = f"{mean.removesuffix(' %')} ± {std}"
    return rows if len(metrics["folds"]) > 1 else [row[:-1] for row in rows]


def group_rows(metrics: Metrics, with_intervals: bool = True) -> list[list[str]]:
    """Each group's rates under a header."""
    groups = [(f"{k} {n}", each) for k, own in metrics["groups"].items() for n, each in own.items()]
    rates = {k: name for k, name in GROUP_RATES.items() if any(k in each for _, each in groups)}

    def cell(group: Metrics, rate: str) -> str:
        interval = with_intervals and bounds(group.get(f"{rate}_interval")).removesuffix(" %")
        text = percent(group[rate]) if rate in group else ""
        return f"{text} ({interval})" if interval else text

    return [["Group", "People", *rates.values()]] + [
        [
            name,
            f"{each['n_subjects']}{', too few' * each['too_small']}",
            *(cell(each, r) for r in rates),
        ]
        for name, each in groups
    ]


def group_notes(metrics: Metrics) -> list[str]:
    """Say which groups differ, and which are too small to tell."""
    groups, tests, sentences = metrics.get("groups", {}), metrics.get("group_tests", {}), []
    found = [
        f"{GROUP_RATES[rate]} by {attribute} (p = {p:.2g})"
        for attribute, own in tests.items()
        for rate, p in own.items()
        if p < _LEVEL
    ]
    if found:
        sentences.append(f"Groups differ in {listing(found)}, after Holm's correction.")
    elif tests:
        sentences.append(f"No difference by {listing(tests)} is significant, though one may exist.")
    if small := [f"{k} {n}" for k, own in groups.items() for n in own if own[n]["too_small"]]:
        sentences.append(f"With under {MIN_PEOPLE} people, too small to compare: {listing(small)}.")
    return [" ".join(sentences)] if sentences else []
