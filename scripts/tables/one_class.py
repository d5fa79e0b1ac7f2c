"""The tables of docs/appendix/one_class.md."""

from statistics import fmean

from common import percent

from .base import EEGMAT, HEADBAND, MUSE, OPTIMIZE, Grid, Runs, rate

THESIS = "experiment=haga2020"
EEGMMIDB = "data=eegmmidb data.subjects=1-20 data.runs=[3,4]"
ONE_FOLD = "protocol.folds=[0]"
SHORT = f"{ONE_FOLD} protocol.probe_windows=10"
UNTRAINED = "model.scorer.detector.lr=1e-12 trainer.max_epochs=1"
EMD, COMMON = "model=ocsvm_emd protocol.folds=[0,1]", "model=ocsvm_dwt model.scorer.common=true"
MULTICHANNEL, CNN = "model=multichannel_autoencoder", "model=cnn_autoencoder"
PROFILE = "model.scorer.detector.error=profile"
WINDOWS, EER = (24, 18, 12, 6), {"EER": rate("eer_intruders")}


def tar_trr(metrics: dict) -> str:
    return " / ".join(percent(metrics[each], 1) for each in ("tar", "trr"))


def voting(runs: Runs):
    metrics = runs(
        f"{THESIS} search=voting search.population=40 search.generations=10 data.subjects=21-64 "
        "protocol.enroll_runs=[1] protocol.probe_runs=[2] protocol.development=0.9",
        OPTIMIZE,
    )
    own = [each["development"] for each in metrics["searches"]]
    means = {name: fmean(each[name] for each in own) for name in ("tar", "trr")}
    votes = ", ".join(f"{name} {count}" for name, count in [*metrics["votes"].items()][:5])
    row = [len(own), tar_trr(means), *metrics["chosen_settings"].values(), votes]
    header = ["Users", "TAR / TRR in the search", "Mean nu", "Mean gamma", "Most votes", "Kept"]
    return header, [[*row, ", ".join(metrics["channels"])]]


def search(runs: Runs):
    """The candidate of the front that is best on the development people, by its size."""
    front, rows = runs(f"{EEGMMIDB} protocol=intruders model=ocsvm_dwt", OPTIMIZE)["front"], []
    for size in (1, 2, 3, 4, 64):
        candidates = [each for each in front if len(each["channels"]) <= size]
        best = max(candidates, key=lambda m: m["development"]["tar"] + m["development"]["trr"])
        rates = (tar_trr(best[role]) for role in ("development", "probes"))
        rows.append([size, ", ".join(best["channels"]), *rates])
    return ["At most", "Channels", "TAR / TRR, development", "TAR / TRR, probes"], rows


TABLES = {
    "one_class_autoencoders": Grid(
        "protocol=intruders",
        [
            f"{MULTICHANNEL} {EEGMMIDB} protocol.folds=[0,1]",
            *(f"{MULTICHANNEL} {data} {SHORT}" for data in (EEGMAT, MUSE)),
            *(f"{CNN} {data} {SHORT}" for data in (EEGMMIDB, EEGMAT, MUSE)),
        ],
        columns={"trained": "", "untrained": UNTRAINED},
        figures=EER,
    ),
    "one_class_svms": Grid(
        f"{EEGMMIDB} protocol=intruders",
        [
            "model=ocsvm_dwt",
            "model=ocsvm_pca",
            f"model=ocsvm_emd {SHORT}",
            f"model=ocsvm_dwt {HEADBAND}",
            COMMON,
            "model=ocsvm_dwt model.scorer.detector.c=null",
            "model=ocsvm_dwt model.scorer.threshold=development protocol.development=0.3",
        ],
        figures={"TAR": rate("tar"), "TRR": rate("trr"), "TRR, all users": rate("trr_all_users")}
        | EER
        | {"EER, all impostors": rate("eer")},
    ),
    "one_class_search": search,
    "haga_voting": voting,
    # The thesis's figures are from its tables 5.4, 5.5 and 5.10.
    "haga_models": Grid(
        THESIS,
        {
            "model=ocsvm_dwt": (2, "64 / 98"),
            "model=ocsvm_dwt data.channels=null": (64, "1 / 100"),
            EMD: (2, "74 / 92"),
            "model=ocsvm_pca": (14, "26 / 91"),
            COMMON: (4, "24 / 80"),
            f"{MULTICHANNEL} {ONE_FOLD}": (2, "97 / 95"),
            f"{CNN} {ONE_FOLD}": (4, "85 / 97"),
        },
        ["Channels, thesis", "TAR / TRR, thesis"],
        figures={"Channels": lambda metrics: len(metrics["channels"]), "TAR / TRR": tar_trr} | EER,
    ),
    # Its tables 5.10 and 5.8, for its 64-channel data.
    "haga_enrollment": Grid(
        THESIS,
        {
            "model=ocsvm_dwt": ("64 / 99", "62 / 100", "56 / 100", "36 / 100"),
            EMD: ("74 / 92", "70 / 98", "58 / 96", "38 / 98"),
            "model=ocsvm_pca": ("26 / 91", "22 / 100", "18 / 100", "12 / 100"),
            COMMON: ("25 / 88", "17 / 85", "14 / 90", "4 / 98"),
            f"{MULTICHANNEL} {ONE_FOLD}": ("97 / 95", "91 / 95", "83 / 96", "36 / 98"),
        },
        [f"TAR / TRR, thesis, {n} windows" for n in WINDOWS],
        {f"{n} windows": f"protocol.enroll_windows={n}" for n in WINDOWS},
        {"TAR / TRR": tar_trr},
    ),
    "haga_errors": Grid(
        f"{THESIS} {MULTICHANNEL} {ONE_FOLD} {HEADBAND}",
        ["trainer.max_epochs=20", PROFILE, f"{PROFILE} {UNTRAINED}"],
        figures={
            "Power reproduced, training": lambda metrics: percent(
                1 - metrics["folds"][0]["history"][-1]["train/loss"], 1
            ),
            "Power reproduced, held out": rate("folds", 0, "explained"),
        }
        | EER,
    ),
}
