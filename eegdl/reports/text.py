"""Format a run's metrics as text, for the console and the report."""

from collections.abc import Mapping, Sequence

from eegdl.errors import listing
from eegdl.reports.tables import (
    EXTRA_RATES,
    Metrics,
    bounds,
    group_notes,
    group_rows,
    percent,
    rate_rows,
)

CONTROLS = {
    "offset": "offsets alone",
    "mains": "mains bands alone",
    "beside_mains": "bands beside the mains",
    "nearest": "nearest enrolled sample",
}
_CONTROL_ADVICE = {
    "offset": "The channels' offsets alone have an EER of {}. They belong to the electrodes. "
    "See with eegdl explain whether the model uses them, and remove them with data.highpass=1.",
    "mains": "The power at 50 and 60 Hz alone has an EER of {}. Hum belongs to the room and the "
    "electrodes' contact. See with eegdl explain whether the model uses it, and weaken it with "
    "data.notch=50 or 60.",
    "nearest": "The nearest enrolled sample has an EER of {}. Probes may repeat enrolled "
    "waveforms, as evoked responses and overlapping windows do. If they come from the enrolled "
    "recordings, try protocol=cross_run.",
}
SIMULATED = "The data is simulated, so these figures say nothing about real people."
_MAX_ROWS = 16
# A control is near if its EER is at most factor * the model's + margin, and well below chance.
_NEAR_FACTOR, _NEAR_MARGIN, _BELOW_CHANCE = 1.5, 0.02, 0.35


def title(metrics: Metrics) -> str:
    if name := metrics.get("benchmark"):
        changed = ", changed" if metrics["benchmark_changes"] else ""
        return f"{metrics['model']} on the benchmark {name}{changed}"
    data = metrics.get("data_name", metrics["data"])
    return f"{metrics['model']} on {data}, {metrics['protocol']}"


def counts(metrics: Metrics) -> str:
    n_folds = len(metrics["folds"])
    return (
        f"{metrics['n_subjects']} people, {n_folds} fold{'s' if n_folds > 1 else ''}, "
        f"{metrics['n_genuine']:,} genuine and {metrics['n_impostor']:,} impostor scores"
    ) + (f" from probes of {seconds:.3g} s" if (seconds := metrics.get("probe_seconds")) else "")


def sides(metrics: Metrics) -> str:
    """Which sessions or runs enroll and which probe, or nothing if they are the same."""
    names = metrics.get("sides")
    return f"Enrollment: {names['enroll']}. Probes: {names['probe']}." if names else ""


def fold_line(rates: Metrics, number: int) -> str:
    return f"Fold {number}: rank-1 {percent(rates['rank1'])}, EER {percent(rates['eer'])}."


def duration(hours: float) -> str:
    if hours < 1:
        return f"{60 * hours:.2g} min" if hours >= 1 / 60 else "under a minute"
    return f"{hours:.2g} h" if hours < 48 else f"{hours / 24:.{int(hours < 240)}f} days"


def time_between(metrics: Metrics) -> str:
    """Say how much time lies between enrollment and probes, in one or two sentences."""
    same_day, fraction = metrics["same_day"], metrics.get("same_day_fraction", 1)
    span = ""
    if hours := metrics.get("interval_hours"):
        low, high = duration(hours["min"]), duration(hours["max"])
        span = f"{low} to {high} apart (median {duration(hours['median'])})"
        span = f", {low} apart" if low == high else f", {span}"
    if same_day is False:
        return f"Enrollment and probes come from different days{span}."
    if same_day and fraction < 1:
        return (
            f"Enrollment and probes come from the same day for {100 * fraction:.3g} % of the "
            f"probes, and are{span.removeprefix(',') or ' an unknown time apart'}. "
            "This is no result across days."
        )
    if same_day or metrics["same_session"]:
        unit = "session" if metrics["same_session"] else "day"
        advice = "Expect more errors across days."
        return f"Enrollment and probes come from the same {unit}{span}. {advice}"
    return (
        "The recordings do not say how much time lies between enrollment and probes. "
        "Different sessions may be from one day."
    )


def category_rows(metrics: Metrics) -> list[list[str]]:
    """Tabulate the pair categories of an ``all_pairs`` run."""
    rates = {"eer": "EER", "eer_same_task": "A against C", "eer_other_task": "B against D"}
    return [["Pairs", *"ABCD", *rates.values()]] + [
        [
            scope.replace("_", " "),
            *(f"{figures[kind]:,}" for kind in "ABCD"),
            *("-" if figures[rate] is None else percent(figures[rate]) for rate in rates),
        ]
        for scope, figures in metrics["categories"].items()
    ]


def extra_rows(metrics: Metrics) -> list[list[str]]:
    """Rows of a name and a value for the other figures, without a header. There may be none."""
    rows = []
    if by_person := metrics.get("eer_by_person"):
        rows.append([EXTRA_RATES["eer_per_person"], percent(metrics["eer_per_person"])])
        rows.append(["EER of the worst person", percent(max(by_person.values()))])
    curves = {
        "EER, probes of {} s": "eer_by_probe",
        "EER, enrollment of {} s": "eer_by_enrollment",
        "EER, {} enrollment session(s)": "eer_by_sessions",
        "EER, probes of session {}": "eer_by_probe_session",
        "EER, probes of run {}": "eer_by_run",
        "EER, probes of event {}": "eer_by_event",
    }
    for label, key in curves.items():
        if 1 < len(curve := metrics.get(key, {})) <= _MAX_ROWS:
            rows += [[label.format(point), percent(eer)] for point, eer in curve.items()]
    for point in metrics.get("eer_by_interval", []):
        rows.append([f"EER, about {duration(point['hours'])} apart", percent(point["eer"])])
    for scope, eer in metrics.get("best_case", {}).items():
        rows.append([f"Best-case EER, {scope.replace('_', ' ')}", percent(eer)])
    if "cllr" in metrics:
        rows.append(["Cllr", f"{metrics['cllr']:.3f} bit"])
    controls = metrics.get("controls", {}).items()
    return rows + [[f"Control EER, {CONTROLS[n]}", percent(each["eer"])] for n, each in controls]


def near_controls(eers: Mapping[str, float], model_eer: float) -> list[str]:
    """The names of the controls whose EER comes near the model's, or beats it."""
    limit = min(_NEAR_FACTOR * model_eer + _NEAR_MARGIN, _BELOW_CHANCE)
    return [name for name, eer in eers.items() if name in _CONTROL_ADVICE and eer <= limit]


def caveats(metrics: Metrics) -> list[str]:
    """List the limits of a result, apart from leaks."""
    notes = [*metrics.get("data_notes", []), *group_notes(metrics)]
    flawed = (f"{n:,} {kind}" for kind, n in metrics.get("flawed_windows", {}).items() if n)
    if counted := " and ".join(flawed):
        notes.append(f"Windows with a flaw in part of a channel were kept: {counted}.")
    eers = {name: each["eer"] for name, each in metrics.get("controls", {}).items()}
    for control in near_controls(eers, metrics["eer"]):
        both = f"{percent(eers[control])}, against the model's {percent(metrics['eer'])}"
        notes.append(_CONTROL_ADVICE[control].format(both))
    if metrics["score_on"] == "development":
        notes.append("These figures are from development data. Tune on them; do not report them.")
    if metrics["simulated"]:
        advice = "For real EEG, add data=eegmmidb (and data.root=DIR if you have its files)."
        notes.append(f"{SIMULATED} {advice}")
    if metrics["same_session"] or not metrics["simulated"]:
        notes.append(time_between(metrics))
    if changes := metrics.get("benchmark_changes"):
        notes.append(
            f"This run changes its benchmark ({listing(changes, 4)}), so its figures do not "
            "compare with the benchmark's."
        )
    if any(fold.get("threshold_is_rough") for fold in metrics["folds"]):
        notes.append(
            "There are too few development people to fix a threshold for protocol.target_fmr. "
            "Expect more false matches."
        )
    if "best_case" in metrics:
        notes.append(
            "The best case picks each person's task by these same scores, which is a leak. "
            "It is only for comparison with Fladby 2008."
        )
    if name := metrics.get("scores_file"):
        notes.append(f"There are too many scores for a CSV file. All of them are in {name}.")
    if metrics["n_impostor"] < 1000:
        notes.append("There are too few impostor scores to measure an FMR of 0.1 %.")
    return notes


def aligned(rows: list[list[str]]) -> list[str]:
    """Align a table for the console: the first column left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "   ".join(["", row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]


def console_summary(metrics: Metrics) -> str:
    """Format the summary that is printed after a run."""
    table = aligned(rate_rows(metrics))
    if "categories" in metrics:
        table += ["", *aligned(category_rows(metrics))]
    if extra := extra_rows(metrics):
        table += ["", *aligned(extra)]
    if "groups" in metrics:
        table += ["", *aligned(group_rows(metrics, with_intervals=False))]
    notes = [f"leak: {leak}" for leak in metrics["leakage"]]
    notes += [f"note: {note}" for note in caveats(metrics)]
    heading = f"{title(metrics)}: {counts(metrics)}\n{sides(metrics)}".strip()
    return "\n".join([heading, "", *table, "", *notes])


def sweep_summary(jobs: Sequence[tuple[str, str, Metrics]]) -> str:
    """A line for each job's label, folder and metrics, and then the notes that all jobs share."""
    rows = [["Job", "Rank-1", "EER", "95 % interval", "FMR", "FNMR", "Leaks", "Folder"]]
    for label, folder, metrics in jobs:
        rank1, eer, *at_threshold = (
            percent(metrics[rate]) if rate in metrics else ""
            for rate in ("rank1", "eer", "fmr", "fnmr")
        )
        cells = rank1, eer, bounds(metrics.get("eer_interval")), *at_threshold
        rows.append([label, *cells, str(len(metrics["leakage"])), folder])
    first, *others = (caveats(metrics) for _, _, metrics in jobs)
    notes = [f"note: {each}" for each in first if all(each in own for own in others)]
    if len(notes) < max(map(len, [first, *others])):
        notes.append("note: The jobs' reports have further notes.")
    return "\n".join(["", *aligned(rows), "", *notes])
