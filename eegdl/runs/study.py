"""The part of a run that does not depend on the model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from eegdl.datamodules import DataModule
from eegdl.layout import Layout
from eegdl.models import Model
from eegdl.names import in_natural_order
from eegdl.protocols import Fold, Protocol
from eegdl.protocols.audit import Seen
from eegdl.protocols.protocol import FITTED_ROLES
from eegdl.recordings import Source
from eegdl.specs import Spec, build, find_class

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Study:
    source: Source
    protocol: Protocol
    data: DataModule
    folds: list[Fold]

    def enrolled(self, fold: Fold) -> list[str]:
        return self.data.table[fold.enroll].subjects

    def seen(self, fold: Fold) -> Seen:
        """All that a model is shown before it scores."""
        return {role: self.data.table[fold.rows(role)] for role in FITTED_ROLES}


def plan_study(settings: Settings) -> Study:
    """Read headers and give samples their roles. No signal is read, so errors come at once."""
    source: Source = build(settings["data"], "data")
    protocol: Protocol = build(settings["protocol"], "protocol")
    stacks_runs = getattr(find_class(settings["input"], "input"), "stacks_runs", False)
    recordings = source.load(protocol.named_runs() or source.usual_runs(stacks_runs))
    run_groups = protocol.group_runs(in_natural_order(each.run for each in recordings))
    used = {run for group in run_groups for run in group}
    data: DataModule = build(
        settings["input"],
        "input",
        recordings=[each for each in recordings if each.run in used],
        run_groups=run_groups,
    )
    return Study(source, protocol, data, protocol.split(data.table))


def build_model(spec: Spec, layout: Layout, n_subjects: int) -> Model:
    return build(
        spec,
        "model",
        layout=layout,
        sfreq=layout.sfreq,
        channels=layout.channels,
        n_subjects=n_subjects,
    )
