"""The model card that goes with an exported model."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from eegdl import __version__
from eegdl.files import read_versioned_json
from eegdl.login.packing import for_new_recordings
from eegdl.reports import text
from eegdl.reports.formats import markdown_text
from eegdl.reports.scores_file import METRICS_VERSION
from eegdl.runs.saved_model import SavedModel
from eegdl.settings.instantiate import with_defaults
from eegdl.training.provenance import provenance_of


def model_card(
    saved: SavedModel,
    fold: Path,
    outputs: Sequence[str],
    runtimes: Mapping[str, str],
    problems: Mapping[str, str],
    with_people: bool,
) -> str:
    """Describe the model in the folder ``fold`` in Markdown, without a person's name or a path."""
    path, settings = fold.parent / "metrics.json", for_new_recordings(saved)
    metrics = read_versioned_json(path, METRICS_VERSION) if path.is_file() else {}
    environment = Environment(
        loader=PackageLoader("eegdl.deploy", "."),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"text": markdown_text, "percent": text.percent}
    is_closed_set = not saved.model.enrolls_unseen_subjects
    seen = [each for stage in provenance_of(saved.model).stages for each in stage]
    return environment.get_template("card.md.jinja").render(
        name=str(settings["name"]),
        version=__version__,
        fold=fold.name.removeprefix("fold"),
        spec=saved.input_spec,
        input=with_defaults(settings["input"]),
        data=with_defaults(settings["data"]),
        interpolates=saved.settings["data"].get("interpolate"),
        outputs=outputs,
        runtimes=runtimes,
        problems=problems,
        with_people=with_people,
        is_closed_set=is_closed_set,
        is_normalized=not is_closed_set and with_defaults(settings["model"]).get("normalize", True),
        is_calibrated=saved.model.is_calibrated,
        fuses_channels=saved.input_spec.per_channel and settings["model"].get("fuse_channels"),
        threshold=saved.threshold,
        target_fmr=saved.target_fmr,
        n_trained=len({(each.dataset, each.subject) for each in seen}),
        n_datasets=len({each.dataset for each in seen}),
        metrics=metrics,
        **_of_run(metrics, fold),
    )


def _of_run(metrics: Mapping[str, Any], fold: Path) -> dict[str, Any]:
    if not metrics:
        return {}
    own: Any = next((f for f in metrics["folds"] if f"fold{f['fold']}" == fold.name), {})
    controls = metrics.get("controls", {}).items()
    # Notes about the data, and leaks, may name people and files.
    caveats = text.caveats({**metrics, "data_notes": [], "benchmark_changes": []})
    return {
        "own": own,
        "counts": text.counts(metrics),
        "controls": [(text.CONTROLS[name], each["eer"]) for name, each in controls],
        "caveats": caveats,
    }
