"""The tables of docs/results/studies.md, except those of montages.py and intervals.py."""

from itertools import product

import numpy as np
import torch
from common import percent

from eegdl.metrics.functional import det_curve
from eegdl.networks.augmentation import Augmentation
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import plan_study

from .base import EEGMAT, HEADBAND, MUSE, Grid, Runs, on_benchmarks, rate

NO_LENGTHS = "protocol.lengths=[]"
TUNING, HELD_OUT = (f"protocol.folds={folds} {NO_LENGTHS}" for folds in ("[0,1]", "[2,3]"))
TASKS = "benchmark=eegmmidb_tasks"
# The closed-form fit on the full background. It skips the inner folds, which change no score.
CLOSED_FORM = f"model=brainprint protocol.development=0 trainer.max_steps=1 {NO_LENGTHS}"
NETWORK = "model=encoder model.network._target_="
NET = f"{NETWORK}readme_net.Net"
NETWORKS = ["model=resnet1d", "model=eegnet"]
NETWORKS += [f"{NETWORK}braindecode.models.{name}" for name in ("ShallowFBCSPNet", "SCCNet")]
SEVEN, LATE = "[1,2,3,4,5,15,42]", "protocol.probe_runs=[11,12,13,14]"
HANDFUL = f"data=eegmmidb data.subjects={SEVEN} data.channels=[C3,Cz,C4] protocol=cross_run {LATE}"
UNSEEN = f"protocol=unseen_subjects {NO_LENGTHS} protocol.enroll_runs=[1]"
FOUR = on_benchmarks("eegmmidb_rest", "eegmat", "eegmmidb_headband", "muse")
HEADBANDS = on_benchmarks("eegmmidb_headband", "muse")
MEAN, FINE_MEAN = {"EER": rate("mean", "eer")}, {"EER": rate("mean", "eer", decimals=2)}
CHANNELS = {
    "muse": "TP9,AF7,AF8,TP10",
    "eegmat": "Fp1,Fp2,F3,F4,F7,F8,T7,T8,C3,C4,P7,P8,P3,P4,O1,O2,Fz,Cz,Pz",
}
# The Muse's four channels are too few to estimate eegmat's from.
OTHER_COHORTS = {"muse": ["eegmmidb", "eegmat"], "eegmat": ["eegmmidb"]}
CAP_CHANGES = [{}, {"shift": 5}, {"shift": 10}, {"gain": 0.1}, {"gain": 0.3}]


def pretraining(runs: Runs):
    def background(cohorts):
        options = f"root={runs.root}", "crop=[0,60]", "interpolate=true"
        settings = [f"background.{name}.{each}" for name in cohorts for each in options]
        return " ".join([f"background=[{','.join(cohorts)}]", *settings]) if cohorts else ""

    rows = {}
    for benchmark, (first, *rest) in OTHER_COHORTS.items():
        runs(
            source := f"model=envelopenet data={first} data.channels=[{CHANNELS[benchmark]}] "
            "data.interpolate=true protocol=unseen_subjects protocol.test_subjects=108-109 "
            f"{NO_LENGTHS} {background(rest)}"
        )
        start = f"model.init_from={runs.folder_of(source)}"
        ways = {
            "Trained there alone": "model=envelopenet",
            "Untrained": "model=envelopenet trainer.max_epochs=0",
            "Pretrained": f"{start} trainer.max_epochs=0",
            "Pretrained, old back end": f"{start} trainer.max_epochs=0 model.keep_back_end=true",
            "Fine-tuned": start,
            "Pooled": f"model=envelopenet {background([first, *rest])}",
        }
        for name, settings in ways.items():
            metrics = runs(f"benchmark={benchmark} {settings} {HELD_OUT}")
            rows.setdefault(name, [name]).append(percent(metrics["eer"], 1))
    return ["`envelopenet`", *(f"`{each}`" for each in OTHER_COHORTS)], [*rows.values()]


@torch.no_grad()
def eers_after_cap_changes(runs: Runs, settings: str) -> list[str]:
    """The EER for each simulated cap change, drawn once per probe recording."""
    runs(settings := f"{settings} model=brainprint seed=0")
    saved = load_model(runs.folder_of(settings) / "fold0")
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


def cap_changes(runs: Runs):
    eers = [eers_after_cap_changes(runs, each) for each in (TASKS, f"{TASKS} {HEADBAND}")]
    labels = [", ".join(f"`{k}={v}`" for k, v in each.items()) or "None" for each in CAP_CHANGES]
    return ["Change", "64 channels", "headband"], [*zip(labels, *eers, strict=True)]


TABLES = {
    "lengths": Grid(
        "model=brainprint seed=0",
        [f"{TASKS} {HEADBAND}", "benchmark=eegmat", "benchmark=muse"],
        figures={
            f"EER, {kind} of {seconds} s": rate(f"eer_by_{kind}", seconds, decimals=2)
            for kind, seconds in product(("probe", "enrollment"), ("2", "4", "10", "30"))
        },
    ),
    "brainprint_parts": Grid(
        f"{CLOSED_FORM} {TUNING}",
        {
            "": ["Nothing"],
            "+model.encoder.without=[delays,slow_delays]": ["Delays"],
            "+model.encoder.without=[slow_delays]": ["Slow delays"],
            "+model.encoder.without=[bands]": ["Sub-bands"],
            "+model.encoder.without=[envelopes]": ["Envelopes"],
            "+model.encoder.without=[spectra]": ["Spectra"],
            "+model.encoder.without=[moments]": ["Moments"],
            "+model.encoder.loading=0.001": ["Diagonal loading"],
            "model.augment.gain=0 model.augment.shift=0 model.augment.muscle=0": ["Augmentation"],
            "+model.encoder.without=[mirror]": ["Mirrored people"],
            "model.encoder.state_weight=0": ["Weight on states"],
            "+model.encoder.without=[between]": ["Weight on directions"],
            "model.scorer.weighted=false": ["Quality weights"],
            "model.cohort_share=0.05": ["Wider cohort"],
            "model.normalize=false": ["Normalisation"],
            "protocol.development=0.2 protocol.refit=false": ["A fifth of the background"],
        },
        ["Without"],
        on_benchmarks("eegmmidb_headband", "eegmat", "muse"),
        FINE_MEAN,
    ),
    "brainprint_inputs": Grid(
        f"{TASKS} {CLOSED_FORM}",
        [
            "model.encoder.top=30",
            f"{HEADBAND} model.encoder.top=30",
            "data.sfreq=100",
            f"{HEADBAND} data.sfreq=100",
            "data.channels=[Fp1,Cz,O1]",
            "data.channels=[Fp1,Fp2,C3,C4,P7,P8,O1,O2]",
        ],
        figures=FINE_MEAN,
    ),
    "late_runs": Grid(
        f"model=brainprint {NO_LENGTHS}",
        [
            *(f"{TASKS} protocol.test_subjects={SEVEN} {LATE}{x}" for x in ("", f" {HEADBAND}")),
            *(f"{HANDFUL} protocol.enroll_runs={runs}" for runs in ("[1]", "[1,2,3]")),
        ],
        figures=FINE_MEAN,
    ),
    "handful": Grid(
        f"{HANDFUL} protocol.enroll_runs=[1,2,3]", ["model=brainprint", "model=envelopenet", NET]
    ),
    "cap_changes": cap_changes,
    "readme_net": Grid(
        f"{NET} {NO_LENGTHS}",
        [*FOUR.values()],
        figures={each.upper(): rate(each, decimals=2) for each in ("eer", "fmr", "fnmr")},
    ),
    "recipe": Grid(
        f"data.sfreq=160 {NO_LENGTHS}",
        [
            f"{network} protocol.folds=[{fold}] recipe={recipe}"
            for network, fold, recipe in product(NETWORKS, (2, 3), ("plain", "default"))
        ],
        columns=FOUR,
    ),
    "recipe_parts": Grid(
        f"{NET} {TUNING}",
        {
            "": ["Nothing"],
            "model.scaling=standardize": ["Whitening"],
            "model.new_identities=false": ["New identities"],
            "model.crop=false": ["Crops"],
            "model.min_batches=1": ["The budget in steps"],
            "model.augment.gain=0": ["Channel gains"],
            "model.hold_out=true": ["The development people"],
            "trainer.max_epochs=0": ["Training"],
        },
        ["Without"],
        HEADBANDS,
        MEAN,
    ),
    "envelopenet_parts": Grid(
        f"model=envelopenet {TUNING}",
        [
            "",
            "trainer.max_epochs=0",
            "model.encoder.covariances=false",
            "model.encoder.covariances=false trainer.max_epochs=0",
            "model=fusion model.members=[envelopenet,brainprint]",
        ],
        columns=HEADBANDS,
        figures=MEAN,
    ),
    "pretraining": pretraining,
    "training_people": Grid(
        f"benchmark=eegmmidb_headband {HELD_OUT}",
        ["model=brainprint", "model=envelopenet"],
        columns={
            f"{n or 'all'} people": f"protocol.max_training_subjects={n or 'null'}"
            for n in (8, 16, 32, None)
        },
    ),
    "pyriemann": Grid(
        "",
        ["--config-dir examples/conf model=riemann", "model=logcov model.normalize=true"],
        columns={
            "EEGMMIDB's tasks": f"data=eegmmidb {UNSEEN} protocol.probe_runs=[3,4] "
            "protocol.background_runs=[1,2] protocol.test_subjects=1-20",
            "eegmat": f"{EEGMAT} data.sfreq=160 {UNSEEN} protocol.probe_runs=[2]",
            "Muse": f"{MUSE} data.sfreq=160 {UNSEEN} protocol.probe_runs=[2]",
        },
        figures=MEAN,
    ),
    "evoked": Grid(
        "data=folder data.events=Marker0 data.event_offset=-0.1 data.highpass=1 data.sfreq=64 "
        "input=evoked input.baseline=0.1 input.reject=150 protocol=cross_session "
        "protocol.enroll_sessions=[1] data.exclude=[subject3/session2/*] protocol.development=0",
        [f"input.average={n}" for n in (1, 2, 4, 8, 16)],
        columns={
            "waveform": "model=mcl feature=waveform model.feature.band=[1,20] scorer=cosine "
            "model.scorer.whiten=false",
            "`logcov`": "model=logcov",
        },
        figures={"EER": rate("eer"), "Probes": lambda metrics: metrics["n_probes"]},
        subfolder="P300",  # with the marker column, as published
    ),
}
