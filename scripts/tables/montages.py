"""Bad channels, backgrounds from another device, and pairnet."""

from itertools import product
from statistics import fmean

from common import percent

from .base import Runs

# Thresholds and further figures would take most of the time, and change no EER.
QUICK = "protocol.lengths=[] protocol.development=0 controls=false"
HELD_OUT = f"protocol.folds=[2,3] {QUICK}"
SOURCES = {"eegmat": "EEGMAT", "epoc": "EPOC", "muse": "Muse", "eegmmidb_headband": "EEGMMIDB"}
# The first cohort of a pretraining is its data, and needs two people to test.
COHORTS = {"eegmat": "0-1", "epoc": "1-2", "muse": "101-102", "eegmmidb": "1-2"}
MODELS = {"brainprint": "model=brainprint", "envelopenet": "model=envelopenet trainer.max_epochs=4"}
BIPOLAR = "data.channels=[F3-C3,C4-P4,P3-O1] data.interpolate=true"


def eer(runs: Runs, *settings: str) -> str:
    """The mean EER of some runs."""
    return percent(fmean(runs(each)["eer"] for each in settings), 1)


def with_cohorts(runs: Runs, names: list[str]) -> str:
    roots = " ".join(f"background.{name}.root={runs.root}" for name in names)
    return f"background=[{','.join(names)}] {roots}"


def bad_channels(runs: Runs):
    rows, keep = [], "data.bad_channels=keep"
    for model, (benchmark, source) in product(MODELS, SOURCES.items()):
        clean = f"{MODELS[model]} benchmark={benchmark} {HELD_OUT} protocol.skip_incomplete=true"
        row = [f"`{model}`", f"`{benchmark}`", eer(runs, f"{clean} {keep}"), eer(runs, clean)]
        # envelopenet is slow, so it gets one draw of the faults, and only with the repair.
        is_fast = model == "brainprint"
        for kind in ("recordings", "people"):
            faulty = f"{clean} data._target_=faults.{source} +data.faults={kind}"
            draws = [f"{faulty} +data.draw={draw}" for draw in range(3 if is_fast else 1)]
            row += [eer(runs, *(f"{each} {keep}" for each in draws)) if is_fast else ""]
            row += [eer(runs, *draws)]
        rows.append(row)
    cases = product(("As recorded", "By recording", "By person"), ("kept", "repaired"))
    return ["Model", "Benchmark", *map(", ".join, cases)], rows


def background(runs: Runs):
    few = f"protocol.max_training_subjects=8 {HELD_OUT}"
    enrolled = "data=eegmat data.crop=60 data.subjects=[2,3,6,7,10,11,14,15] protocol=cross_run"
    cases = {
        "Muse, 8 local people": f"benchmark=muse {few}",
        "eegmat, 8 local people": f"benchmark=eegmat {few}",
        "eegmat, bipolar, 8 local people": f"benchmark=eegmat {BIPOLAR} {few}",
        "eegmat, bipolar, 8 enrolled people": f"{enrolled} {BIPOLAR} {QUICK}",
    }
    others = {"": "", " with EEGMMIDB": f" {with_cohorts(runs, ['eegmmidb'])}"}
    columns = {f"`{m}`{o}": (MODELS[m], others[o]) for m, o in product(MODELS, others)}
    rows = [
        [name, *(eer(runs, f"{m} {case} data.sfreq=160{other}") for m, other in columns.values())]
        for name, case in cases.items()
    ]
    return ["Cohort", *columns], rows


def pretrained(runs: Runs, without: str) -> str:
    first, *rest = (name for name in COHORTS if name != without)
    runs(
        settings := f"model=pairnet data={first} data.sfreq=160 {with_cohorts(runs, rest)} "
        f"protocol=unseen_subjects protocol.test_subjects={COHORTS[first]} {QUICK} "
        "trainer.max_epochs=100 trainer.max_steps=2400"
    )
    return f"model.init_from={runs.folder_of(settings)} trainer.max_epochs=0"


def pairnet(runs: Runs):
    cases = {f"`{name}`": name for name in (*SOURCES, "eegmmidb_rest")}
    cases["`eegmat`, bipolar"] = bipolar = f"eegmat {BIPOLAR}"
    few, rows = [f"protocol.max_training_subjects=8 seed={seed}" for seed in range(3)], []
    for name, case in cases.items():
        start = pretrained(runs, without=case.split()[0].partition("_")[0])
        models = ["model=brainprint", "model=pairnet trainer.max_epochs=0", start]
        rows.append(row := [name])
        for people, model in product((few, [""]), models):
            row.append(eer(runs, *(f"{model} benchmark={case} {HELD_OUT} {p}" for p in people)))
        trained = f"model=pairnet benchmark={case} {HELD_OUT}"
        row.append(eer(runs, trained) if case in ("epoc", "muse", bipolar) else "")
    names = product((", 8 people", ""), ("`brainprint`", "Untrained", "Pretrained"))
    return ["Left out", *(name + people for people, name in names), "Trained there"], rows


TABLES = {each.__name__: each for each in (bad_channels, background, pairnet)}
