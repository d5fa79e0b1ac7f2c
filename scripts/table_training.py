"""Measure the tables of docs/results/training.md and write them into that page.

Usage: OMP_NUM_THREADS=1 python scripts/table_training.py DIR    (DIR holds the three cohorts)
"""

from itertools import product
from statistics import fmean

from common import Page, percent

BENCHMARKS = ["eegmmidb_rest", "eegmat", "eegmmidb_headband", "muse"]
NETWORK = "model=encoder model.network._target_="
NET, ENVELOPENET = f"{NETWORK}readme_net.Net", "model=envelopenet"
TUNING = "protocol.folds=[0,1]"
HELD_OUT_FOLDS = (2, 3)
OTHER_NETWORKS = {f"`{name}`": f"model={name}" for name in ("resnet1d", "eegnet")}
OTHER_NETWORKS |= {n: f"{NETWORK}braindecode.models.{n}" for n in ("ShallowFBCSPNet", "SCCNet")}
RECIPE_PARTS = {
    "All of it": "",
    "Without whitening": "model.scaling=standardize",
    "Without new identities": "model.new_identities=false",
    "Without crops": "model.crop=false",
    "Without the budget in steps": "model.min_batches=1",
    "Without channel gains": "model.augment.gain=0",
    "Without the development people": "model.hold_out=true",
    "Untrained": "trainer.max_epochs=0",
}
ENVELOPENET_PARTS = {
    "All of it": "",
    "Untrained": "trainer.max_epochs=0",
    "Without covariances": "model.encoder.covariances=false",
    "Without covariances, untrained": "model.encoder.covariances=false trainer.max_epochs=0",
}
FUSION = "model=fusion model.members=[envelopenet,brainprint]"
LATE_RUNS = (
    "data=eegmmidb data.subjects=[1,2,3,4,5,15,42] data.channels=[C3,Cz,C4] protocol=cross_run "
    "protocol.enroll_runs=[1,2,3] protocol.probe_runs=[11,12,13,14]"
)


def mean_eer(folds):
    return fmean(fold["eer"] for fold in folds)


class Training(Page):
    def _on(self, benchmark, settings):
        return self._run(" ".join(f"benchmark={benchmark} {settings} protocol.lengths=[]".split()))

    def _tuning_eer(self, benchmark, settings):
        return mean_eer(self._on(benchmark, f"{settings} {TUNING}")["folds"])

    def headline(self):
        rows = []
        for name, model in {"The README's `Net`": NET, "`envelopenet`": ENVELOPENET}.items():
            for benchmark in BENCHMARKS:
                folds = (run := self._on(benchmark, model))["folds"]
                rates = (
                    run["eer"],
                    mean_eer(folds[:2]),
                    mean_eer(folds[2:]),
                    run["fmr"],
                    run["fnmr"],
                )
                minutes = max(fold["fit_seconds"] for fold in folds) / 60
                rows.append([name, f"`{benchmark}`", *map(percent, rates), f"{minutes:.1f}"])
        return ["Model", "Benchmark", "EER", "Tuning", "Held out", "FMR", "FNMR", "Minutes"], rows

    def networks(self):
        rows = []
        for name, model in OTHER_NETWORKS.items():
            for fold, recipe in product(HELD_OUT_FOLDS, ("plain", "default")):
                settings = f"{model} recipe={recipe} protocol.folds=[{fold}] data.sfreq=160"
                eers = [self._on(each, settings)["eer"] for each in BENCHMARKS]
                rows.append([name, fold, recipe, *(percent(e, 1) for e in [*eers, fmean(eers)])])
        return ["Network", "Fold", "`recipe=`", *(f"`{each}`" for each in BENCHMARKS), "Mean"], rows

    def _ablation(self, model, parts, benchmarks):
        rows = [
            [name, f"`{change}`" if change else ""]
            + [percent(self._tuning_eer(each, f"{model} {change}"), 1) for each in benchmarks]
            for name, change in parts.items()
        ]
        return ["", "Setting", *(f"`{each}`" for each in benchmarks)], rows

    def recipe(self):
        return self._ablation(NET, RECIPE_PARTS, ["eegmmidb_headband", "muse"])

    def envelopenet(self):
        benchmarks = ["eegmmidb_headband", "muse"]
        header, rows = self._ablation(ENVELOPENET, ENVELOPENET_PARTS, benchmarks)
        fused = [percent(self._tuning_eer(each, FUSION), 1) for each in benchmarks]
        return header, [*rows, ["Fused with `brainprint`", f"`{FUSION}`", *fused]]

    def handful(self):
        models = {"`brainprint`": "model=brainprint", "`envelopenet`": ENVELOPENET, "`Net`": NET}
        eers = (self._run(f"{model} {LATE_RUNS}")["eer"] for model in models.values())
        return [*models], [[percent(eer, 1) for eer in eers]]


if __name__ == "__main__":
    Training.rewrite("training", __doc__)
