"""Measure the tables of docs/results/montages.md, and write them into that page.

Usage: OMP_NUM_THREADS=1 python scripts/table_montages.py DIR    (DIR holds the four cohorts)
"""

from statistics import mean

from common import Page, percent

# Thresholds and further figures would take most of the time, and change no EER.
QUICK = "protocol.lengths=[] protocol.development=0 controls=false"
HELD_OUT = f"protocol.folds=[2,3] {QUICK}"
SOURCES = {"eegmat": "EEGMAT", "epoc": "EPOC", "muse": "Muse", "eegmmidb_headband": "EEGMMIDB"}
# The first cohort of a pretraining is its data, and needs two people to test.
COHORTS = {"eegmat": "0-1", "epoc": "1-2", "muse": "101-102", "eegmmidb": "1-2"}
N_STEPS = 2400
MODELS = {"brainprint": "model=brainprint", "envelopenet": "model=envelopenet trainer.max_epochs=4"}
BIPOLAR = "data.channels=[F3-C3,C4-P4,P3-O1] data.interpolate=true"


class Montages(Page):
    def _eer(self, *settings):
        """The mean EER of some runs."""
        runs = [self._run(each) for each in settings]
        assert not any(each["leakage"] for each in runs)
        return mean(each["eer"] for each in runs)

    def _background(self, names):
        roots = " ".join(f"background.{name}.root={self.root}" for name in names)
        return f"background=[{','.join(names)}] {roots}"

    def _faults(self, model, draws, kept):
        for benchmark, source in SOURCES.items():
            clean = (
                f"{MODELS[model]} benchmark={benchmark} {HELD_OUT} protocol.skip_incomplete=true"
            )
            row = [f"`{model}`", f"`{benchmark}`"]
            row += [
                percent(self._eer(each), 1) for each in (f"{clean} data.bad_channels=keep", clean)
            ]
            for kind in ("recordings", "people"):
                faulty = f"{clean} data._target_=faults.{source} +data.faults={kind}"
                runs = [f"{faulty} +data.draw={draw}" for draw in range(draws)]
                unrepaired = (f"{each} data.bad_channels=keep" for each in runs)
                eer, ratio = self._eer(*runs), self._eer(*runs) / self._eer(clean)
                row += [percent(self._eer(*unrepaired), 1) if kept else ""]
                row += [f"{percent(eer, 1)} <small>{ratio:.2f}×</small>"]
            yield row

    def faults(self):
        header = ["Model", "Benchmark", "As recorded, kept", "Repaired"]
        header += ["Faults by recording, kept", "Repaired", "Faults by person, kept", "Repaired"]
        return header, [
            *self._faults("brainprint", 3, True),
            *self._faults("envelopenet", 1, False),
        ]

    def background(self):
        few = f"protocol.max_training_subjects=8 {HELD_OUT}"
        enrolled = "data=eegmat data.crop=60 data.subjects=[2,3,6,7,10,11,14,15] protocol=cross_run"
        cases = {
            "Muse, 8 local people": f"benchmark=muse {few}",
            "eegmat, 8 local people": f"benchmark=eegmat {few}",
            "eegmat, bipolar, 8 local people": f"benchmark=eegmat {BIPOLAR} {few}",
            "eegmat, bipolar, 8 enrolled people": f"{enrolled} {BIPOLAR} {QUICK}",
        }
        rows = []
        for name, case in cases.items():
            rows.append(row := [name])
            for model in MODELS.values():
                alone = f"{model} {case} data.sfreq=160"
                eers = self._eer(alone), self._eer(f"{alone} {self._background(['eegmmidb'])}")
                row += [percent(each, 1) for each in eers]
        return ["", "`brainprint`", "With EEGMMIDB", "`envelopenet`", "With EEGMMIDB"], rows

    def _pretrained(self, without):
        first, *rest = (name for name in COHORTS if name != without)
        settings = (
            f"model=pairnet data={first} data.sfreq=160 {self._background(rest)} "
            f"protocol=unseen_subjects protocol.test_subjects={COHORTS[first]} {QUICK} "
            f"trainer.max_epochs=100 trainer.max_steps={N_STEPS}"
        )
        self._run(settings)
        return self._folder_of(settings)

    def pairnet(self):
        cases = {f"`{name}`": name for name in (*SOURCES, "eegmmidb_rest")}
        cases["`eegmat`, bipolar"] = f"eegmat {BIPOLAR}"
        rows = []
        for name, case in cases.items():
            start = self._pretrained(case.split()[0].partition("_")[0])
            models = [
                "model=brainprint",
                "model=pairnet trainer.max_epochs=0",
            ]
            models.append(f"model.init_from={start} trainer.max_epochs=0")
            few = [f"protocol.max_training_subjects=8 seed={seed}" for seed in range(3)]
            rows.append(row := [name])
            for people in (few, [""]):
                runs = ([f"{m} benchmark={case} {HELD_OUT} {p}" for p in people] for m in models)
                row += [percent(self._eer(*each), 1) for each in runs]
        names = ["`brainprint`", "untrained", "pretrained"]
        return ["Left out", *(f"{n}, {count}" for count in (8, "all") for n in names)], rows

    def trained(self):
        cases = {"`epoc`": "epoc", "`muse`": "muse", "`eegmat`, bipolar": f"eegmat {BIPOLAR}"}
        rows = [
            [name, percent(self._eer(f"model=pairnet benchmark={case} {HELD_OUT}"), 1)]
            for name, case in cases.items()
        ]
        return ["Benchmark", "`model=pairnet`"], rows


if __name__ == "__main__":
    Montages.rewrite("montages", __doc__)
