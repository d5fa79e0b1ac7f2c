"""The tables of a paper's results section, with their caveats in the captions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from statistics import stdev
from typing import Any

import numpy as np

from eegdl.metrics.resampling import MIN_PEOPLE, holm, interval, paired_p_value
from eegdl.reports.leaderboard.overview import Overview
from eegdl.reports.leaderboard.ranking import Group, System
from eegdl.reports.paper.formats import Table
from eegdl.reports.text import CONTROLS, near_controls
from eegdl.settings.selections import in_natural_order

_RATES = {"eer": "EER", "rank1": "Rank-1", "fnmr_at_fmr_1pct": "FNMR at 1 % FMR"}
_DAYS = {
    True: "Enrollment and probes are from the same day, so errors across days will be higher.",
    False: "Enrollment and probes are from different days.",
    None: "The time between enrollment and probes is not known.",
}


def caveats_of(*groups: Group) -> str:
    """The sentences that must go with any figure of these groups."""
    found = []
    for group in groups:
        metrics = group.example.metrics
        applies = {
            "The data is simulated, and says nothing about real people.": metrics.simulated,
            "These are development data, on which settings were chosen.": (
                metrics.score_on != "probes"
            ),
            _DAYS[metrics.same_session or group.same_day]: not metrics.simulated,
            "With fewer than ten people, intervals are too narrow.": len(group.people) < 10,
        }
        found += [text for text, holds in applies.items() if holds]
        leaking = defaultdict(list)
        for system in group.systems:
            runs = [entry.run.metrics for entry in system.entries]
            if leaks := max((each.leakage for each in runs), key=len):
                more = f" The audit names {len(leaks) - 2} more." * (len(leaks) > 2)
                leaking[" ".join(leaks[:2]) + more].append(system.label)
            if system.is_selected:
                found.append(
                    f"Of the settings of {system.name}, the best was selected on probes, so its "
                    "figures are optimistic."
                )
            if any(each.unknown_weights for each in runs):
                found.append(f"The training data of the weights of {system.label} is unknown.")
        for leak, labels in leaking.items():
            who = "every model" if 1 < len(labels) == len(group.systems) else ", ".join(labels)
            found.append(f"Leak in {who}: {leak}")
        for name, eer in (controls := _controls(group)).items():
            if name in near_controls(controls, group.systems[0].rate("eer")):
                found.append(f"A control ({CONTROLS[name]}) has an EER of {100 * eer:.1f} %.")
    return " ".join(dict.fromkeys(found))


def subject_of(group: Group) -> str:
    """The data and protocol of a group, to start a caption."""
    return f"{group.title}, {len(group.people)} people"


def group_tables(group: Group, name: str) -> Iterator[Table]:
    """The rates of a group's systems, their paired differences, and the controls."""
    caveats, records = caveats_of(group), [_rates(system) for system in group.systems]
    rows = [
        {"Model": system.marked(system.label), "Seeds": str(each["n_runs"])}
        | {"EER": _mean(each, "eer"), "95 % interval": _range(each["eer_low"], each["eer_high"])}
        | {_RATES[rate]: _mean(each, rate) for rate in ("rank1", "fnmr_at_fmr_1pct")}
        for system, each in zip(group.systems, records, strict=True)
    ]
    method = (
        "Rates are in %, as the mean ± standard deviation over seeds where there are several. The "
        "EER's interval is from a bootstrap over people."
    )
    yield Table(f"{name}-rates", f"{subject_of(group)}. {method} {caveats}", rows, records)
    if len(group.ranked) > 1:
        yield _differences(group, f"{name}-differences", caveats)
    if controls := _controls(group):
        rows = [{"Control": CONTROLS[n], "EER": _percent(eer)} for n, eer in controls.items()]
        records = [{"control": n, "eer": eer} for n, eer in controls.items()]
        caption = f"{subject_of(group)}. EER in % without a model. {caveats}"
        yield Table(f"{name}-controls", caption, rows, records)


def overview_table(overview: Overview, name: str) -> Table:
    """Each system's EER on each benchmark, and its mean rank."""
    rows, records = [], []
    for row in overview.rows:
        cells, values = {}, dict[str, Any]()
        for key, system in zip(overview.names, row.results, strict=True):
            rates = _rates(system) if system else {}
            cells[key] = system.marked(_mean(rates, "eer")) if system else ""
            values |= {f"{key} {n}": rates.get(n) for n in ("eer", "eer_sd")}
        rank = f"{row.mean_rank:.1f}" if row.mean_rank else ""
        rows.append({"Model": row.label, **cells, "Mean rank": rank})
        systems = [*filter(None, row.results)]
        marks = {"leaks": any(each.leaks for each in systems)}
        marks["selected_on_probes"] = any(each.is_selected for each in systems)
        records.append({"model": row.label, **values, "mean_rank": row.mean_rank, **marks})
    method = "Each is the mean ± standard deviation over seeds where there are several."
    return Table(name, f"{overview.title}. {method} {caveats_of(*overview.groups)}", rows, records)


def run_tables(group: Group, metrics: Mapping[str, Any], name: str) -> Iterator[Table]:
    """A single run's EER by fold, person, run, event and probe length."""
    curves = {"fold": {str(each["fold"]): each["eer"] for each in metrics["folds"]}}
    curves |= {key: metrics.get(f"eer_by_{key}", {}) for key in ("person", "run", "event")}
    curves["seconds"] = metrics.get("eer_by_probe", {})
    for key, found in curves.items():
        names = [*found] if key == "seconds" else in_natural_order(found)
        if len(curve := {each: found[each] for each in names}) > 1:
            rows = [{key.capitalize(): k, "EER": _percent(eer)} for k, eer in curve.items()]
            what = "length of the probes" if key == "seconds" else key
            caption = f"{subject_of(group)}. EER in % by {what}. {caveats_of(group)}"
            records = [{key: k, "eer": eer} for k, eer in curve.items()]
            yield Table(f"{name}-by-{key}", caption, rows, records)


def _differences(group: Group, name: str, caveats: str) -> Table:
    records: list[dict[str, Any]] = []
    for better, worse in combinations(group.ranked, 2):
        eers = ([entry.rates["eer"] for entry in each.entries] for each in (worse, better))
        left_out = worse.resampled("eer_left_out") - better.resampled("eer_left_out")
        low, high = interval(worse.resampled("eer") - better.resampled("eer")) or (None, None)
        records.append(
            {"model": worse.marked(worse.label), "minus": better.marked(better.label)}
            | {"difference": worse.rate("eer") - better.rate("eer"), "low": low, "high": high}
            | {"p": paired_p_value(next(eers), next(eers), left_out), "p_holm": None}
        )
    tested = [each for each in records if each["p"] is not None]
    for each, adjusted in zip(tested, holm([each["p"] for each in tested]), strict=True):
        each["p_holm"] = adjusted
    rows = [
        {"Model": each["model"], "Minus": each["minus"], "EER": _percent(each["difference"])}
        | {"95 % interval": _range(each["low"], each["high"])}
        | {"p": _p_value(each["p"]), "p, Holm": _p_value(each["p_holm"])}
        for each in records
    ]
    method = (
        "Paired differences in EER, in points. Intervals are from a bootstrap over people, and are "
        "not corrected. p is from a two-sided t-test with a jackknife over people, to which the "
        "variance over seeds is added. "
    )
    method += f"Holm's correction is over {len(tested)} pair(s)." if tested else ""
    if any(len(system.entries) == 1 for system in group.systems):
        method += " For a model with one seed, the test ignores the chance in its training."
    if len(tested) < len(records):
        method += f" A test needs {MIN_PEOPLE} people, and scores in a CSV file."
    return Table(name, f"{subject_of(group)}. {method} {caveats}", rows, records, 2)


def _rates(system: System) -> dict[str, Any]:
    record: dict[str, Any] = {"model": system.label, "n_runs": len(system.entries)}
    for rate in _RATES:
        values = [entry.rates[rate] for entry in system.entries]
        record |= {rate: system.rate(rate), f"{rate}_sd": stdev(values) if values[1:] else None}
    low, high = interval(system.resampled("eer")) or (None, None)
    marks = {"leaks": system.leaks, "selected_on_probes": system.is_selected}
    return record | {"eer_low": low, "eer_high": high, **marks}


def _controls(group: Group) -> dict[str, float]:
    """Those of the best system that has any. They depend only on its input."""
    return next((system.controls for system in group.systems if system.controls), {})


def _percent(rate: float) -> str:
    return f"{np.round(100 * rate, 2) + 0:.2f}".replace("-", "\N{MINUS SIGN}")


def _mean(record: Mapping[str, Any], rate: str) -> str:
    deviation = record[f"{rate}_sd"]
    return _percent(record[rate]) + ("" if deviation is None else f" ± {_percent(deviation)}")


def _range(low: float | None, high: float | None) -> str:
    return "" if low is None or high is None else f"{_percent(low)} to {_percent(high)}"


def _p_value(p: float | None) -> str:
    return "" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}"
