"""Measure the tables of docs/results/networks.md and write them into that page.

Usage: python scripts/table_networks.py DIR --cohorts DIR    (from the project's folder)
"""

import re
import warnings
from functools import partial
from unittest.mock import patch

from common import EEGMAT, MUSE, Page, percent

from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.files import write_text
from eegdl.models import Classifier, Embedder
from eegdl.protocols import Intruders
from eegdl.recordings import EEGMMIDB

UNSEEN = "protocol=unseen_subjects protocol.lengths=[] protocol.enroll_runs=[1]"
SETTINGS = {
    "EEGMMIDB, tasks": f"data=eegmmidb {UNSEEN} protocol.probe_runs=[3,4] "
    "protocol.background_runs=[1,2] protocol.test_subjects=1-20",
    "eegmat": f"{EEGMAT} data.sfreq=160 {UNSEEN} protocol.probe_runs=[2]",
    "Muse": f"{MUSE} data.sfreq=160 {UNSEEN} protocol.probe_runs=[2]",
}
MODELS = {
    "pyRiemann: tangent space and logistic regression": "--config-dir examples/conf model=riemann",
    "`model=logcov`": "model=logcov model.normalize=true",
}
TEN_TWENTY = "Cz Pz Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 C4 T8 P7 P3 P4 P8 O1 O2".split()  # noqa: SIM905
# (channels, seconds, Hz), tried in this order. The last two are what sleep models expect.
SHAPES = [(19, 2, 160), (19, 4, 200), (19, 30, 100), (2, 30, 100), (1, 30, 100)]


class Networks(Page):
    def rows(self):
        rows = []
        for name, model in MODELS.items():
            runs = [self._run(f"{model} {data}") for data in SETTINGS.values()]
            rows.append([name, *(percent(run["mean"]["eer"], 1) for run in runs)])
        return ["Model", *SETTINGS], rows

    def braindecode(self):
        warnings.simplefilter("ignore")
        from braindecode.models.util import models_dict

        outcomes: dict[str, list[str]] = {}
        for name, network in sorted(models_dict.items()):
            if not (path := self.folder / "braindecode" / f"{name}.txt").exists():
                # A constructor that wants a download must fail, as it would on a cluster's node.
                with patch("socket.getaddrinfo", side_effect=OSError("no network")):
                    write_text(path, self._outcome(network))
            print(f"{name}: {(outcome := path.read_text(encoding='utf-8'))}", flush=True)
            outcomes.setdefault(outcome, []).append(name)
        ordered = sorted(outcomes.items(), key=lambda item: (item[0][0] != "T", -len(item[1])))
        return ["Outcome", "Count", "Models"], [[o, len(n), ", ".join(n)] for o, n in ordered]

    def _outcome(self, network) -> str:
        causes = []
        for n_chans, seconds, sfreq in SHAPES:
            source = EEGMMIDB(self.root, "1-4", channels=TEN_TWENTY[:n_chans], sfreq=sfreq)
            inputs = partial(Windows, window=seconds, batch_size=4)
            try:
                for model in (Classifier, partial(Embedder, per_person=2, normalize=False)):
                    run_experiment(
                        source,
                        Intruders([3], [1], enroll_windows=2, probe_windows=1, folds=[0]),
                        partial(model, network=network),
                        inputs,
                        max_epochs=1,
                    )
            except Exception as error:
                causes.append(str(error).splitlines()[0])
            else:
                return f"Trains on {n_chans} channel(s), {seconds} s at {sfreq} Hz"
        # The first sentence, without the exception's type and place.
        cause = re.sub(
            r"^model.network (failed with \w+: )?|(\. | from http| \(\w+\.py).*", "", causes[0]
        )
        return f"Fails: {cause}"


if __name__ == "__main__":
    Networks.rewrite("networks", __doc__)
