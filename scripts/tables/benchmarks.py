"""The tables of docs/results/benchmarks.md."""

from statistics import fmean

from common import percent

from eegdl.evaluation.ablation import CHANGES
from eegdl.reports.text import CONTROLS
from eegdl.runs.explanation import explain

from .base import Metrics, Runs

BENCHMARKS = ["eegmat", "epoc", "muse", "eegmmidb_headband", "eegmmidb_rest"]
MODELS = ["brainprint", "envelopenet", "pairnet", "resnet1d", "eegnet"]
MODELS += ["logcov_whitened", "mcl_whitened"]
CONTROL_ROWS = {name: f"Control: {label}" for name, label in CONTROLS.items()}
HEADER = ["Model", "Benchmark", "EER", "EER, low", "EER, high", "Rank-1", "FMR", "FNMR"]
HEADER += ["EER, tuning folds", "EER, held-out folds"]


def figures(metrics: Metrics) -> list[str]:
    """The cells of HEADER after the names. A control has only an EER and a rank-1."""
    folds = [each["eer"] for each in metrics.get("folds", ())]
    halves = (fmean(folds[:2]), fmean(folds[2:])) if len(folds) == 4 else (None, None)
    interval = metrics.get("eer_interval") or (None, None)
    rates = metrics["eer"], *interval, *map(metrics.get, ("rank1", "fmr", "fnmr")), *halves
    return ["" if each is None else percent(each) for each in rates]


def measure(runs: Runs, models: list[str], benchmarks: list[str], old: list[list[str]]) -> list:
    """Replace these models' rows on these benchmarks, and the controls', among the old rows."""
    settings = {(m, b): f"benchmark={b} model={m}" for m in models for b in benchmarks}
    runs.clear(settings.values())
    cells = {(model, benchmark): rest for model, benchmark, *rest in old}
    for (model, benchmark), each in settings.items():
        cells[model, benchmark] = figures(metrics := runs(each))
        # The controls do not depend on the model.
        for name, control in metrics["controls"].items():
            cells[CONTROL_ROWS[name], benchmark] = figures(control)
    others = sorted({model for model, _ in cells} - {*MODELS, *CONTROL_ROWS.values()})
    names = [*MODELS, *others, *CONTROL_ROWS.values()]
    columns = dict.fromkeys([*BENCHMARKS, *(benchmark for _, benchmark in cells)])
    return [[m, b, *cells[m, b]] for m in names for b in columns if (m, b) in cells]


def overview(rows: list[list[str]]) -> tuple[list, list]:
    """A row for each model or control, with its EER and interval on each benchmark."""
    cells: dict[str, dict[str, str]] = {}
    for model, benchmark, eer, low, high, *_ in rows:
        name = model if model in CONTROL_ROWS.values() else f"`{model}`"
        interval = f" <small>{low}–{high}</small>" if low else ""  # noqa: RUF001
        cells.setdefault(name, {})[benchmark] = eer + interval
    columns = [*dict.fromkeys(row[1] for row in rows)]
    lines = [[name, *(found.get(each, "") for each in columns)] for name, found in cells.items()]
    return ["Model", *(f"`{each}`" for each in columns)], lines


def explanations(runs: Runs):
    """The EER with each part of the probes removed / swapped."""

    def cell(part) -> str:
        return " / ".join(percent(part[change], 1) for change in CHANGES)

    header, columns = ["Part"], []
    for benchmark in ("eegmmidb_rest", "eegmat", "muse"):
        for model in ("brainprint", "envelopenet"):
            runs(settings := f"benchmark={benchmark} model={model} protocol.folds=[2]")
            found = explain(folder := runs.folder_of(settings).resolve(), {}, folder)
            parts = [each for each in found["components"] if not each["channels"]]
            places = [each for each in found["components"] if each["channels"]]
            column = {"none": percent(found["eer"], 1)}
            column |= {each["name"].partition(",")[0]: cell(each) for each in parts}
            worst = max(places, key=lambda each: each["swapped"])
            columns.append(column | {"worst channel or region": f"{cell(worst)} {worst['name']}"})
            header.append(f"`{model}`, {benchmark}")
    return header, [[name, *(each[name] for each in columns)] for name in columns[0]]


TABLES = {"explanations": explanations}
