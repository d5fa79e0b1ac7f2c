"""The protocol that compares every window with every other window."""

from dataclasses import dataclass

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.protocols.protocol import Fold, Protocol
from eegdl.protocols.table import ALL_CHANNELS, SampleTable
from eegdl.settings.selections import Names


@dataclass(eq=False)
class AllPairs(Protocol):
    """Compare each pair of windows once (Fladby 2008, section 6.3), in a single fold.

    Every window is both a template and a probe. Each run counts as a separate task.
    `Protocol` describes the parameters.
    """

    name = "all_pairs"
    _advice = "Lower input.window, or use more runs."

    folds: Names | None = None
    background_subjects: Names | None = None
    select_on_probes: bool = False

    def _fold(self, table: SampleTable, number: int) -> Fold:
        if (table.channel != ALL_CHANNELS).any():
            raise InputError(
                "protocol=all_pairs compares whole windows, but a Cube-Code has one channel.\n"
                "Choose a matcher on input=windows, such as model=band_ratio."
            )
        subjects, counts = np.unique(table.subject, return_counts=True)
        if (counts < 2).any():
            raise InputError(
                f"Subject {listing(subjects[counts < 2])} has one window, and so no genuine pair.\n"
                f"{self._advice}"
            )
        rows = np.arange(len(table))
        return Fold(number, enroll=rows, probe=rows, pairwise=True)
