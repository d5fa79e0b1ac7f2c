"""The tables of docs/appendix/papers.md."""

from functools import partial
from pathlib import Path

import numpy as np
import torch
from common import best_seconds, percent

from eegdl import features
from eegdl.datamodules import Windows
from eegdl.features import MeanCurveLength
from eegdl.recordings import EEGMMIDB
from eegdl.scoring import Labelled, Mahalanobis, Minkowski

from .base import OPTIMIZE, TRAIN, Grid, Runs, rate

EYES = ("data.runs=[1]", "data.runs=[2]")
# The papers' figures in %: eyes open / eyes closed.
TABLE_4_1 = {
    "model=mcl": ("99.4 / 98.8", "6.29 / 10.40"),
    "model=kfd": ("99.4 / 98.9", "3.31 / 6.19"),
    "model=psd": ("97.4 / 95.9", "28.40 / 31.80"),
    "model=aperiodic": ("99.2 / 99.2", "18.33 / 15.07"),
    "model=plv": ("100 / 100", "1.35 / 2.63"),
    "model=coh": ("100 / 99.8", "2.98 / 1.10"),
    "model=ar": ("97.9 / 97.6", "6.11 / 5.33"),
}
# The feature, and the thesis's size and seconds.
TABLE_4_2 = {
    "mcl": (features.MeanCurveLength(160), "64", 0.03),
    "kfd": (features.KatzDimension(), "64", 0.07),
    "psd": (features.BandPower(160), "128", 0.29),
    "aperiodic": (features.Aperiodic(160), "128", 115.6),
    "plv": (features.PhaseLockingValue(160), "4032, reduced to 250", 2.30),
    "coh": (features.BandCoherence(160), "4032, reduced to 163", 1.17),
    "ar": (features.BurgCoefficients(160), "320, reduced to 56", 0.14),
}
TABLE_4_3 = {
    "model.feature.bands=[[2,4]]": ("75.7 / 74.2", "30.27 / 31.98"),
    "model.feature.bands=[[4,8]]": ("85.8 / 86.7", "28.44 / 29.98"),
    "model.feature.bands=[[8,12]]": ("89.4 / 90.4", "27.31 / 27.35"),
    "model.feature.bands=[[12,30]]": ("98.8 / 95.1", "17.09 / 21.71"),
    "model.feature.bands=[[30,45]]": ("95.1 / 94.6", "14.92 / 19.53"),
    "model.feature.bands=[[12,30],[30,45]]": ("97.4 / 95.9", "28.40 / 31.80"),
    "model.feature.log=true": ("", ""),
    "model.feature.log=true model.scorer.covariance=within": ("", ""),
}
# The same rows, as band powers. The thesis's alpha row fits 8 to 14 Hz better.
AS_POWERS = {f"model=psd {bands}": paper for bands, paper in [*TABLE_4_3.items()][:5]}
AS_POWERS["model=psd model.feature.bands=[[8,14]]"] = TABLE_4_3["model.feature.bands=[[8,12]]"]
TABLE_4_4 = {
    (20, "own"): "99.5 / 98.5",
    (20, "other"): "99.3 / 97.9",
    (20, "none"): "97.3 / 94.1",
    (89, "own"): "99.3 / 98.7",
    (89, "other"): "98.1 / 96.6",
    (89, "none"): "96.0 / 89.8",
}
LA_ROCCA = {
    "model=psd_fusion": ("86.9 / 90.5", ""),
    "model=psd_fusion model.zone=frontal": ("", ""),
    "model=psd_fusion model.zone=central": ("86.9 / -", "96.3 / -"),
    "model=psd_fusion model.zone=parieto_occipital": ("- / 90.5", "- / 97.5"),
    "model=coh_fusion": ("75.9 / 78.5", ""),
    "model=coh_fusion model.zone=frontal": ("72.7 / 77.3", "100 / 100"),
    "model=coh_fusion model.zone=central": ("74.1 / 72.4", "98.6 / 100"),
    "model=coh_fusion model.zone=parieto_occipital": ("75.9 / 78.5", "99.1 / 100"),
    "model=coh_fusion model.zone=frontal model.feature.imaginary=true": ("", ""),
}
FLADBY = {
    "model=band_ratio": ["25.3 to 28.4"],
    "model=band_ratio_dtw": [""],
    "model=band_ratio_dtw model.scorer.weights=null": [""],
    "model=dtw model.scorer.radius=1": [""],
    **{
        f"model=dtw model.feature.band={band}": [""]
        for band in ("gamma", "beta_high", "beta_low", "alpha", "theta", "delta", "broad", "null")
    },
    "feature=fladby scorer=manhattan model.feature.names=[zcr]": ["31.3 to 33.9"],
    "feature=fladby scorer=manhattan model.feature.names=[p_beta_high]": ["34.5 to 36.8"],
}


def both_runs(runs: Runs, settings: str, module: str = TRAIN) -> list[dict]:
    return [runs(f"{settings} {each}", module) for each in EYES]


def pair(rates, decimals: int) -> str:
    return " / ".join(percent(rate, decimals) for rate in rates)


def mismatched_covariances(root: Path, run: int, n_splits: int = 500) -> dict:
    """Compute Table 4.4 directly: 3,000 runs of eegdl.train would spend hours on imports."""
    data = Windows(EEGMMIDB(root, runs=run, bad_channels="keep").load(), window=10, lowpass=50)
    data.prepare_data()
    lengths = torch.cat(
        [MeanCurveLength(160)(x) for x, _ in data.loader(np.arange(len(data.table)))]
    )
    lengths = lengths.view(109, 6, 64, 1)
    rates = {key: [] for key in TABLE_4_4}
    generator = torch.Generator().manual_seed(0)
    for _ in range(n_splits):
        groups = torch.randperm(109, generator=generator).split([20, 89])
        for fold in range(6):
            enrolled = [
                Labelled(
                    lengths[group][:, torch.arange(6) != fold].flatten(0, 1),
                    torch.arange(len(group)).repeat_interleave(5),
                )
                for group in groups
            ]
            for group, people, others in zip(groups, enrolled, enrolled[::-1], strict=True):
                scorers = Mahalanobis(), Mahalanobis(source="background"), Minkowski()
                for name, scorer in zip(("own", "other", "none"), scorers, strict=True):
                    scorer.enroll(people, background=others)
                    hits = scorer(lengths[group, fold]).argmax(dim=1) == torch.arange(len(group))
                    rates[len(group), name].append(float(hits.double().mean()))
    return {key: np.mean(values) for key, values in rates.items()}


def costs(runs: Runs):
    data = Windows(EEGMMIDB(runs.root, runs=1, bad_channels="keep").load(), window=10, lowpass=50)
    windows, rows, seconds = data.uncached().split(6), [], {}
    for name, (feature, size, theirs) in TABLE_4_2.items():
        seconds[name] = best_seconds(lambda f=feature: [f(x) for x in windows[:20]], 3)
        values = torch.cat([feature(x).flatten(1) for x in windows]) if "," in size else None
        ours = str(feature(windows[0])[0].numel())
        if values is not None:
            variances = torch.linalg.svdvals(values - values.mean(dim=0)).square()
            ours += f", reduced to {int((variances.cumsum(0) < 0.99 * variances.sum()).sum()) + 1}"
        times = theirs / TABLE_4_2["mcl"][2], seconds[name] / seconds["mcl"]
        rows.append([f"`{name}`", size, ours, *(f"{each:,.1f}" for each in times)])
    return ["Feature", "Size, thesis", "Size, eegdl", "Time, thesis", "Time, eegdl"], rows


def covariances(runs: Runs):
    found = [mismatched_covariances(runs.root, run) for run in (1, 2)]
    rows = [[*key, paper, pair((r[key] for r in found), 1)] for key, paper in TABLE_4_4.items()]
    return ["People", "Covariance", "Rank-1, paper", "Rank-1, eegdl"], rows


def elimination(runs: Runs):
    search = "experiment=yahyaei2022 protocol.select_on_probes="
    leaky, nested = (both_runs(runs, search + on, OPTIMIZE) for on in ("true", "false"))

    def at(found, size, role):
        stages = (s for run in found for s in run["elimination"] if len(s["channels"]) == size)
        return pair((stage[f"{role}_rank1"] for stage in stages), 1)

    rows = [
        [size, at(leaky, size, "development"), at(nested, size, "probe")]
        for size in (64, 32, 16, 8, 4, 2, 1)
    ]
    best = [max(stage["development_rank1"] for stage in run["elimination"]) for run in leaky]
    sizes = [" / ".join(str(len(r["channels"])) for r in found) for found in (leaky, nested)]
    chosen = pair((run["rank1"] for run in nested), 1)
    rows.append(["chosen", f"{pair(best, 1)} with {sizes[0]}", f"{chosen} with {sizes[1]}"])
    return ["Channels", "Chosen and measured on all six folds", "On fold 0's unseen probes"], rows


def fusion(runs: Runs):
    rows = []
    for settings, (single, fused) in LA_ROCCA.items():
        leaky = both_runs(runs, f"experiment=larocca2014 {settings}")
        nested = both_runs(
            runs, f"experiment=larocca2014 {settings} protocol.select_on_probes=false"
        )
        best = pair((max(run["folds"][0]["selection"]["element_rank1"]) for run in leaky), 1)
        ours = [pair((run["rank1"] for run in found), 1) for found in (leaky, nested)]
        rows.append([f"`{settings}`", single, best, fused, *ours])
    header = ["Best single, paper", "Best single", "Fused, paper", "Fused", "Fused, nested"]
    return ["Settings", *header], rows


yahyaei = partial(
    Grid,
    "experiment=yahyaei2022",
    notes=["Rank-1, thesis", "EER, thesis"],
    figures={"Rank-1": rate("rank1"), "EER": rate("eer", decimals=2)},
    variants=EYES,
)
in_session = partial(rate, "categories", "within_session")
TABLES = {
    "yahyaei_features": yahyaei(TABLE_4_1),
    "yahyaei_costs": costs,
    "yahyaei_bands": yahyaei(TABLE_4_3 | AS_POWERS),
    "yahyaei_covariances": covariances,
    "yahyaei_elimination": elimination,
    "larocca": fusion,
    "fladby": Grid(
        "experiment=fladby2008",
        FLADBY,
        ["EER, thesis"],
        figures={
            "EER": in_session("eer"),
            "EER, A against C": in_session("eer_same_task"),
            "EER, B against D": in_session("eer_other_task"),
            "EER, best case": rate("best_case", "within_session"),
        },
    ),
}
