"""Measure the tables of docs/appendix/one_class.md and write them into that page.

Usage: python scripts/table_one_class.py DIR --cohorts DIR
"""

from common import EEGMAT, MUSE, Page, percent

THESIS = "experiment=haga2020"
BASE = "data=eegmmidb data.subjects=1-20 data.runs=[3,4] protocol=intruders"
HEADBAND = "data.channels=[AF7,AF8,TP7,TP8]"
COHORTS = {
    "EEGMMIDB": BASE,
    "eegmat": f"{EEGMAT} protocol=intruders",
    "Muse": f"{MUSE} protocol=intruders",
}
ONE_FOLD = "protocol.folds=[0]"
SHORT = f"{ONE_FOLD} protocol.probe_windows=10"
UNTRAINED = "model.scorer.detector.lr=1e-12 trainer.max_epochs=1"
# Settings, and the thesis's channels, TAR and TRR for them: tables 5.4, 5.5 and 5.10.
THESIS_ROWS = {
    "model=ocsvm_dwt": ("2", "64", "98"),
    "model=ocsvm_dwt data.channels=null": ("64", "1", "100"),
    "model=ocsvm_emd protocol.folds=[0,1]": ("2", "74", "92"),
    "model=ocsvm_pca": ("14", "26", "91"),
    "model=ocsvm_dwt model.scorer.common=true": ("4", "24", "80"),
    f"model=multichannel_autoencoder {ONE_FOLD}": ("2", "97", "95"),
    f"model=cnn_autoencoder {ONE_FOLD}": ("4", "85", "97"),
}
ENROLLMENTS = (24, 18, 12, 6)
# The thesis's TAR / TRR with so many windows: tables 5.10 and 5.8, for its 64-channel data.
FEWER_WINDOWS = {
    "model=ocsvm_dwt": ("64 / 99", "62 / 100", "56 / 100", "36 / 100"),
    "model=ocsvm_emd protocol.folds=[0,1]": ("74 / 92", "70 / 98", "58 / 96", "38 / 98"),
    "model=ocsvm_pca": ("26 / 91", "22 / 100", "18 / 100", "12 / 100"),
    "model=ocsvm_dwt model.scorer.common=true": ("25 / 88", "17 / 85", "14 / 90", "4 / 98"),
    f"model=multichannel_autoencoder {ONE_FOLD}": ("97 / 95", "91 / 95", "83 / 96", "36 / 98"),
}
VOTING = (
    "search=voting search.population=40 search.generations=10 data.subjects=21-64 "
    "protocol.enroll_runs=[1] protocol.probe_runs=[2] protocol.development=0.9"
)
RATES = {"tar": "TAR", "trr": "TRR", "trr_all_users": "TRR, all users", "eer_intruders": "EER"}


def rates(metrics: dict) -> list[str]:
    return [percent(metrics[rate], 1) for rate in RATES]


class OneClass(Page):
    def autoencoders(self):
        rows = []
        for model in ("multichannel_autoencoder", "cnn_autoencoder"):
            for cohort, data in COHORTS.items():
                is_whole = (model, cohort) == ("multichannel_autoencoder", "EEGMMIDB")
                settings = f"{data} model={model} {'protocol.folds=[0,1]' if is_whole else SHORT}"
                trained, untrained = self._run(settings), self._run(f"{settings} {UNTRAINED}")
                fold, saved = trained["folds"][0], self._folder_of(settings) / "fold0"
                seconds = fold["fit_seconds"] / fold["n_subjects"]
                kilobytes = (saved / "model.safetensors").stat().st_size / fold["n_subjects"] / 1e3
                eers = [percent(each["eer_intruders"], 1) for each in (trained, untrained)]
                costs = [f"{seconds:.1f}", f"{kilobytes:.0f}"]
                rows.append([f"`{model}`", cohort, *eers, *rates(trained)[:2], *costs])
        header = ["EER", "EER, untrained", "TAR", "TRR", "Seconds a user", "kB a user"]
        return ["Model", "Cohort", *header], rows

    def svms(self):
        rows = []
        for settings in (
            "model=ocsvm_dwt",
            "model=ocsvm_pca",
            f"model=ocsvm_emd {SHORT}",
            f"model=ocsvm_dwt {HEADBAND}",
            "model=ocsvm_dwt model.scorer.common=true",
            "model=ocsvm_dwt model.scorer.detector.c=null",
            "model=ocsvm_dwt model.scorer.threshold=development protocol.development=0.3",
        ):
            metrics = self._run(f"{BASE} {settings}")
            rows.append([f"`{settings}`", *rates(metrics), percent(metrics["eer"], 1)])
        return ["Settings", *RATES.values(), "EER, all impostors"], rows

    def voting(self):
        metrics = self._run(f"{THESIS} {VOTING}", "eegdl.optimize")
        own = [each["development"] for each in metrics["searches"]]
        means = (percent(sum(each[rate] for each in own) / len(own), 1) for rate in ("tar", "trr"))
        votes = ", ".join(f"{name} {count}" for name, count in [*metrics["votes"].items()][:5])
        row = [len(own), " / ".join(means), *metrics["chosen_settings"].values(), votes]
        header = ["Users", "TAR / TRR in the search", "Mean nu", "Mean gamma", "Most votes", "Kept"]
        return header, [[*row, ", ".join(metrics["channels"])]]

    def thesis(self):
        rows = []
        for settings, (channels, *theirs) in THESIS_ROWS.items():
            metrics = self._run(f"{THESIS} {settings}")
            tar, trr, _, eer = rates(metrics)
            ours = [len(metrics["channels"]), f"{tar} / {trr}", eer]
            rows.append([f"`{settings}`", *ours, channels, " / ".join(theirs)])
        return [
            "Settings",
            "Channels",
            "TAR / TRR",
            "EER",
            "Channels, thesis",
            "TAR / TRR, thesis",
        ], rows

    def enrollment(self):
        rows = []
        for settings, theirs in FEWER_WINDOWS.items():
            runs = (
                self._run(f"{THESIS} {settings} protocol.enroll_windows={n}") for n in ENROLLMENTS
            )
            ours = (" / ".join(rates(each)[:2]) for each in runs)
            cells = (f"{a} <small>{b}</small>" for a, b in zip(ours, theirs, strict=True))
            rows.append([f"`{settings}`", *cells])
        return ["Settings", *(f"{n} windows" for n in ENROLLMENTS)], rows

    def causes(self):
        rows = []
        for settings in (
            "trainer.max_epochs=20",
            "model.scorer.detector.error=profile",
            f"model.scorer.detector.error=profile {UNTRAINED}",
        ):
            model = f"model=multichannel_autoencoder {ONE_FOLD} {HEADBAND}"
            (fold,) = (metrics := self._run(f"{THESIS} {model} {settings}"))["folds"]
            reproduced = 1 - fold["history"][-1]["train/loss"], fold["explained"]
            figures = (percent(each, 1) for each in (*reproduced, metrics["eer_intruders"]))
            rows.append([f"`{settings}`", *figures])
        return ["Settings", "Reproduced, training", "Reproduced, held out", "EER"], rows

    def search(self):
        metrics = self._run(f"{BASE} model=ocsvm_dwt", "eegdl.optimize")
        rows = []
        for max_channels in (1, 2, 3, 4, 64):
            candidates = [
                each for each in metrics["front"] if len(each["channels"]) <= max_channels
            ]
            best = max(candidates, key=lambda m: m["development"]["tar"] + m["development"]["trr"])
            figures = [
                " / ".join(percent(best[role][rate], 1) for rate in ("tar", "trr"))
                for role in ("development", "probes")
            ]
            rows.append([max_channels, ", ".join(best["channels"]), *figures])
        return ["At most", "Channels", "TAR / TRR, development", "TAR / TRR, probes"], rows


if __name__ == "__main__":
    OneClass.rewrite("one_class", __doc__)
