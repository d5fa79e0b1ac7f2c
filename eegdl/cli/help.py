"""The list of choices that ``--help`` prints."""

import re
from collections import defaultdict
from pathlib import Path
from textwrap import fill

from hydra.core.hydra_config import HydraConfig

_KINDS = {
    "Encoder": "Encoders, which learn an embedding and enroll anybody",
    "Classifier": "Classifiers, which know only the people that they were trained on",
    "Matcher": "Matchers: a hand-crafted feature and a distance",
    "One-class": "One-class models, one for each user",
    "": "Other models",
}
# A model's YAML file describes it in a comment such as "# Encoder: a small network".
_DESCRIPTION = re.compile(rf"^# (?:({'|'.join(filter(None, _KINDS))}): )?(?!@)(.*)", re.MULTILINE)
_WHITENED = "a feature with eegdl's back end, such as logcov_whitened"
_WIDTH = 100


def describe_choices() -> str:
    """List the options of each config group, and say what each model is."""
    sources = HydraConfig.get().runtime.config_sources
    files: defaultdict[str, dict[str, Path]] = defaultdict(dict)
    for folder in (Path(each.path) for each in sources if each.schema == "file"):
        for path in folder.glob("*/*.yaml"):
            files[path.parent.name].setdefault(path.stem, path)
    models = _model_lines(files.pop("model"))
    groups = (
        fill(f"{group}: {', '.join(sorted(options))}", _WIDTH, subsequent_indent="    ")
        for group, options in sorted(files.items())
    )
    # Hydra reads a $ in the help as the start of a placeholder.
    return "\n".join([*groups, "", "== Models (model=NAME) ==", *models, ""]).replace("$", "$$")


def _model_lines(files: dict[str, Path]) -> list[str]:
    rows = defaultdict(list)
    for name, path in sorted(files.items()):
        found = _DESCRIPTION.search(path.read_text(encoding="utf-8", errors="replace"))
        kind, text = found.groups("") if found else ("", "")
        rows[kind].append(f"  {name:25} {text}".rstrip())
    rows["Matcher"].append(f"  {'NAME_whitened':25} {_WHITENED}")
    return [line for kind in _KINDS if rows[kind] for line in ("", _KINDS[kind], *rows[kind])]
