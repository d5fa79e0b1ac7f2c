"""Measure the tables of docs/results/unseen.md and write them into that page.

Usage: python scripts/table_unseen.py DIR

DIR holds EEGMMIDB, eegmat and the Muse recordings, anywhere under it.
"""

from statistics import fmean

import numpy as np
import torch
from common import Page, percent

from eegdl.metrics.functional import det_curve
from eegdl.networks.augmentation import Augmentation
from eegdl.runs.folder import load_finished
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import plan_study

HEADBAND = "data.channels=[AF7,AF8,TP7,TP8]"
BENCHMARKS = {
    "EEGMMIDB, eyes closed": "benchmark=eegmmidb_rest",
    "EEGMMIDB, tasks": "benchmark=eegmmidb_tasks",
    "Headband, eyes closed": "benchmark=eegmmidb_headband",
    "Headband, tasks": f"benchmark=eegmmidb_tasks {HEADBAND}",
    "eegmat": "benchmark=eegmat",
    "Muse": "benchmark=muse",
}
TASKS = {"64 channels": BENCHMARKS["EEGMMIDB, tasks"], "headband": BENCHMARKS["Headband, tasks"]}
NO_LENGTHS = "protocol.lengths=[]"
# The closed-form fit on the full background. It skips the inner folds, which change no score.
CLOSED_FORM = f"model=brainprint protocol.development=0 trainer.max_steps=1 {NO_LENGTHS}"
TUNING_FOLDS = "protocol.folds=[0,1]"
CAP_CHANGES = [{}, {"shift": 5}, {"shift": 10}, {"gain": 0.1}, {"gain": 0.3}]
NO_AUGMENTATION = "model.augment.gain=0 model.augment.shift=0 model.augment.muscle=0"
ABLATIONS = {
    "Nothing": "",
    "Delays": "+model.encoder.without=[delays,slow_delays]",
    "Slow delays": "+model.encoder.without=[slow_delays]",
    "Sub-bands": "+model.encoder.without=[bands]",
    "Envelopes": "+model.encoder.without=[envelopes]",
    "Spectra": "+model.encoder.without=[spectra]",
    "Moments": "+model.encoder.without=[moments]",
    "Diagonal loading (0.001)": "+model.encoder.loading=0.001",
    "Augmentation": NO_AUGMENTATION,
    "Mirrored people": "+model.encoder.without=[mirror]",
    "Weight on states": "model.encoder.state_weight=0",
    "Weight on directions": "+model.encoder.without=[between]",
    "Quality weights": "model.scorer.weighted=false",
    "Wider cohort (0.05)": "model.cohort_share=0.05",
    "Normalisation": "model.normalize=false",
    "A fifth of the background": "protocol.development=0.2 protocol.refit=false",
}


def is_tuning_person(subject: str, is_eegmmidb: bool) -> bool:
    return int(subject) % 4 < 2 or (is_eegmmidb and int(subject) in (2, 3, 15, 42))


def merged(*settings: str) -> str:
    """Join settings, of which a later one replaces an earlier one with the same key."""
    words = " ".join(settings).split()
    return " ".join({word.partition("=")[0]: word for word in words}.values())


class Unseen(Page):
    def _seeds(self, settings: str) -> list[str]:
        lengths = ["", NO_LENGTHS, NO_LENGTHS]
        return [merged(settings, f"model=brainprint seed={n}", x) for n, x in enumerate(lengths)]

    def _eer(self, *settings: str) -> str:
        return percent(self._run(merged(*settings))["mean"]["eer"])

    def _eers_by_group(self, settings: str) -> list[float]:
        """The EER among the tuning people and among the others, each a mean over the folds."""
        folder = self._folder_of(settings)
        study, eers = plan_study(load_model(folder / "fold0").settings), ([], [])
        is_tuning = np.vectorize(lambda name: is_tuning_person(name, "eegmmidb" in settings))
        for fold in study.folds:
            scores = load_finished(folder / f"fold{fold.number}", study, fold).scores
            for found, wanted in zip(eers, (True, False), strict=True):
                rows, columns = (is_tuning(x) == wanted for x in (scores.subjects, scores.claims))
                if columns.sum() > 4:
                    trials = (x[rows][:, columns] for x in (scores.scores, scores.is_genuine))
                    found.append(float(det_curve(*trials).eer()))
        return [*map(fmean, eers)]

    def headline(self):
        rows = []
        for name, benchmark in BENCHMARKS.items():
            runs = [self._run(each) for each in self._seeds(benchmark)]
            eers = [run["mean"]["eer"] for run in runs]
            groups = np.mean([self._eers_by_group(each) for each in self._seeds(benchmark)], axis=0)
            rates = (fmean(run[key] for run in runs) for key in ("fmr", "fnmr"))
            rows.append([name, *map(percent, [*groups, np.ptp(eers), *rates])])
        return ["", "Tuning", "Held out", "Range over seeds", "FMR", "FNMR"], rows

    def lengths(self):
        rows = []
        for name in ("Headband, tasks", "eegmat", "Muse"):
            run = self._run(self._seeds(BENCHMARKS[name])[0])
            for kind in ("probe", "enrollment"):
                rows.append([name, kind, *map(percent, run[f"eer_by_{kind}"].values())])
        return ["", "Length of", *(f"{each} s" for each in run["eer_by_probe"])], rows

    def ablation(self):
        columns = [BENCHMARKS[name] for name in ("Headband, eyes closed", "eegmat", "Muse")]
        rows = []
        for name, change in ABLATIONS.items():
            longer = "protocol.lengths=[10]" if name in ("Nothing", "Quality weights") else ""
            runs = [
                self._run(merged(each, CLOSED_FORM, TUNING_FOLDS, longer, change))
                for each in columns
            ]
            cells = [percent(run["mean"]["eer"]) for run in runs]
            if longer:
                cells = [
                    f"{cell} ({percent(run['eer_by_probe']['10'])})"
                    for cell, run in zip(cells, runs, strict=True)
                ]
            rows.append([name, *cells])
        return ["Without", "EEGMMIDB's headband", "eegmat", "Muse"], rows

    def later(self):
        seven = "[1,2,3,4,5,15,42]"
        late = f"protocol.test_subjects={seven} protocol.probe_runs=[11,12,13,14]"
        handful = "data=eegmmidb data.channels=[C3,Cz,C4] protocol=cross_run"
        handful += f" data.subjects={seven} protocol.probe_runs=[11,12,13,14]"
        cases = {
            "Late runs, 64 channels": f"{TASKS['64 channels']} {late}",
            "Late runs, headband": f"{TASKS['headband']} {late}",
            "Late runs, 3 channels, no background": f"{handful} protocol.enroll_runs=[1]",
            "The same, enrolled on runs 1 to 3": f"{handful} protocol.enroll_runs=[1,2,3]",
        }
        rows = [
            [name, self._eer(settings, NO_LENGTHS, "model=brainprint")]
            for name, settings in cases.items()
        ]
        return ["", "`brainprint`"], rows

    def visits(self):
        eers = [self._eers_after_cap_changes(self._seeds(each)[0]) for each in TASKS.values()]
        labels = [
            ", ".join(f"`{k}={v}`" for k, v in each.items()) or "None" for each in CAP_CHANGES
        ]
        return ["Change", *TASKS], list(zip(labels, *eers, strict=True))

    def variants(self):
        rows = [
            [f"`{each}`", *(self._eer(tasks, CLOSED_FORM, each) for tasks in TASKS.values())]
            for each in ("model.encoder.top=30", "data.sfreq=100")
        ]
        for each in ("data.channels=[Fp1,Cz,O1]", "data.channels=[Fp1,Fp2,C3,C4,P7,P8,O1,O2]"):
            rows.append([f"`{each}`", self._eer(TASKS["64 channels"], CLOSED_FORM, each), ""])
        return ["Settings", "Tasks", "Tasks, headband"], rows

    @torch.no_grad()
    def _eers_after_cap_changes(self, settings: str) -> list[str]:
        """The EER for each simulated cap change, drawn once per probe recording."""
        self._run(settings)
        saved = load_model(self._folder_of(settings) / "fold0")
        study = plan_study(saved.settings)
        data, rows = study.data, study.folds[0].probe
        data.prepare_data()
        group = torch.from_numpy(np.unique(data.table.group[rows], return_inverse=True)[1])
        is_genuine = torch.from_numpy(data.table.subject[rows, None] == np.array(saved.subjects))
        eers = []
        for change in CAP_CHANGES:
            torch.manual_seed(0)
            mixings = Augmentation(saved.input_spec, **change).mixings(int(group.max()) + 1)
            batches = zip(data.loader(rows), group.split(data.scoring_batch_size), strict=True)
            scores = [saved.model.score(saved.model.embed(mixings[g] @ x)) for (x, _), g in batches]
            eers.append(percent(float(det_curve(torch.cat(scores), is_genuine).eer())))
        return eers


if __name__ == "__main__":
    Unseen.rewrite("unseen", __doc__)
