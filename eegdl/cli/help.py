"""The list of choices that ``--help`` prints."""

from collections import defaultdict
from pathlib import Path
from textwrap import fill

from hydra.core.hydra_config import HydraConfig

_WIDTH = 100


def describe_choices() -> str:
    """List the options of each config group, including those of a ``--config-dir``."""
    sources = HydraConfig.get().runtime.config_sources
    options = defaultdict[str, set[str]](set, model={"NAME_whitened"})
    for folder in (Path(each.path) for each in sources if each.schema == "file"):
        for path in folder.glob("*/*.yaml"):
            options[path.parent.name].add(path.stem)
    groups = (
        fill(
            f"{group}: {', '.join(sorted(names))}",
            _WIDTH,
            initial_indent="  ",
            subsequent_indent="      ",
        )
        for group, names in sorted(options.items())
    )
    # Hydra reads a $ in the help as the start of a placeholder.
    return "\n".join(groups).replace("$", "$$")
