"""Measure the tables and the curve of docs/results/transfer.md, and write them into that page.

Usage: OMP_NUM_THREADS=1 python scripts/table_transfer.py DIR    (DIR holds the three cohorts)
"""

from common import PROJECT, Page, percent

from eegdl.files import atomic
from eegdl.reports.leaderboard.overview import training_subjects_plot
from eegdl.reports.leaderboard.ranking import by_training_subjects, rank_runs
from eegdl.reports.leaderboard.runs import find_runs

HELD_OUT = "protocol.folds=[2,3] protocol.lengths=[]"
CHANNELS = {
    "muse": "TP9,AF7,AF8,TP10",
    "eegmat": "Fp1,Fp2,F3,F4,F7,F8,T7,T8,C3,C4,P7,P8,P3,P4,O1,O2,Fz,Cz,Pz",
}
# The Muse's four channels are too few to estimate eegmat's from.
OTHER_COHORTS = {"muse": ["eegmmidb", "eegmat"], "eegmat": ["eegmmidb"]}
LIMITS = ["8", "16", "32", "null"]


class Transfer(Page):
    def _background(self, cohorts):
        settings = [f"background=[{','.join(cohorts)}]"] if cohorts else []
        for name in cohorts:
            options = f"root={self.root}", "crop=[0,60]", "interpolate=true"
            settings += [f"background.{name}.{each}" for each in options]
        return " ".join(settings)

    def _ways(self, benchmark):
        first, *rest = OTHER_COHORTS[benchmark]
        pretraining = (
            f"model=envelopenet data={first} data.channels=[{CHANNELS[benchmark]}] "
            "data.interpolate=true protocol=unseen_subjects protocol.test_subjects=108-109 "
            f"protocol.lengths=[] {self._background(rest)}"
        )
        self._run(pretraining)
        start = f"model.init_from={self._folder_of(pretraining)}"
        enrolled = f"{start} trainer.max_epochs=0"
        return {
            "Trained there alone": "model=envelopenet",
            "Not trained, for comparison": "model=envelopenet trainer.max_epochs=0",
            "Trained on the other cohorts, and only enrolled": enrolled,
            "The same, with their back end": f"{enrolled} model.keep_back_end=true",
            "Trained on the other cohorts, and fine-tuned": start,
            "Pooled": f"model=envelopenet {self._background([first, *rest])}",
        }

    def pretraining(self):
        rows = {}
        for benchmark in CHANNELS:
            for name, settings in self._ways(benchmark).items():
                run = self._run(f"benchmark={benchmark} {settings} {HELD_OUT}")
                assert not run["leakage"], run["leakage"]
                folds = ", ".join(percent(fold["eer"], 1) for fold in run["folds"])
                cell = f"{percent(run['eer'], 1)} <small>{folds}</small>"
                rows.setdefault(name, [name]).append(cell)
        return ["", *(f"`{each}`" for each in CHANNELS)], rows.values()

    def people(self):
        settings = [
            f"benchmark=eegmmidb_headband model={model} protocol.max_training_subjects={limit} "
            + HELD_OUT
            for model in ("envelopenet", "brainprint")
            for limit in LIMITS
        ]
        for each in settings:
            self._run(each)
        (group,) = rank_runs(find_runs([self._folder_of(each) for each in settings]))
        families = by_training_subjects(group)
        with atomic(PROJECT / "docs/images/training_people.png") as partial:
            training_subjects_plot(families).savefig(partial, format="png", dpi=90)

        def cell(system):
            low, high = (percent(each, 1) for each in system.interval("eer"))
            return f"{percent(system.rate('eer'), 1)} <small>{low} to {high}</small>"

        rows = [[f"`{name}`", *(cell(s) for _, s in each)] for name, each in families.items()]
        counts = [f"{count:.0f}" for count, _ in next(iter(families.values()))]
        return ["Training people", *counts], rows


if __name__ == "__main__":
    Transfer.rewrite("transfer", __doc__)
