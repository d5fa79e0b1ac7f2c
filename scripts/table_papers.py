"""Measure the tables of docs/appendix/papers.md and write them into that page.

Usage: python scripts/table_papers.py DIR
"""

from pathlib import Path
from unittest.mock import patch

import numpy as np
import torch
import yaml
from common import PROJECT, Page, best_seconds, percent
from scipy.signal import firwin

from eegdl import features
from eegdl.datamodules import Windows
from eegdl.features import LogSpectrum, MeanCurveLength
from eegdl.recordings import EEGMMIDB
from eegdl.scoring import Labelled, Mahalanobis, Minkowski

# The papers' figures in %: eyes open / eyes closed.
TABLE_4_1 = {
    "mcl": ("99.4 / 98.8", "6.29 / 10.40"),
    "kfd": ("99.4 / 98.9", "3.31 / 6.19"),
    "psd": ("97.4 / 95.9", "28.40 / 31.80"),
    "aperiodic": ("99.2 / 99.2", "18.33 / 15.07"),
    "plv": ("100 / 100", "1.35 / 2.63"),
    "coh": ("100 / 99.8", "2.98 / 1.10"),
    "ar": ("97.9 / 97.6", "6.11 / 5.33"),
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
# La Rocca's Table I: the chosen pairs with eyes open, and with eyes closed.
TABLE_I = {
    "frontal": (
        "F2-F4 F1-F3 F4-F6 F3-F5 F6-F8 F1-Fz F5-F7 F2-Fz",
        "F2-F4 F3-F5 F1-F3 F5-F7 F6-F8 F4-F6 Fp2-Fpz F2-F6",
    ),
    "central": (
        "TP7-T7 CP5-TP7 C5-T7 T8-C6 FC2-FCz C2-Cz CP2-CPz CP5-T7 TP8-CP6 CP6-T8",
        "TP7-T7 FC2-FCz FC2-FC4 C6-T8 FC1-FC3",
    ),
    "parieto_occipital": (
        "P7-P5 PO4-PO8 O1-PO3 O1-PO7 P2-P4 PO7-P5 O1-O2 P2-Pz P3-P5 P4-P6 POz-PO3 PO7-P1",
        "PO3-O1 PO4-PO8 PO7-O1 PO3-PO7 P2-P4 PO7-P7 PO7-P5 P1-P3 O2-PO4 O2-POz P4-Pz",
    ),
}
FLADBY = {
    "model=band_ratio": "25.3 to 28.4",
    "model=band_ratio_dtw": "",
    "model=band_ratio_dtw model.scorer.weights=null": "",
    "model=dtw model.scorer.radius=1": "",
    **{
        f"model=dtw model.feature.band={band}": ""
        for band in ("gamma", "beta_high", "beta_low", "alpha", "theta", "delta", "broad", "null")
    },
    "feature=fladby scorer=manhattan model.feature.names=[zcr]": "31.3 to 33.9",
    "feature=fladby scorer=manhattan model.feature.names=[p_beta_high]": "34.5 to 36.8",
}
RATES_HEADER = ["Settings", "Rank-1, paper", "Rank-1, eegdl", "EER, paper", "EER, eegdl"]


class Papers(Page):
    def _both_runs(self, settings: str, module: str = "eegdl.train") -> list[dict]:
        return [self._run(f"{settings} data.runs=[{run}]", module) for run in (1, 2)]

    def _yahyaei(self, paper: dict[str, tuple[str, str]]):
        rows = []
        for settings, (rank1, eer) in paper.items():
            runs = self._both_runs(f"experiment=yahyaei2022 {settings}")
            ours = pair((r["rank1"] for r in runs), 1), pair((r["eer"] for r in runs), 2)
            rows.append([f"`{settings}`", rank1, ours[0], eer, ours[1]])
        return RATES_HEADER, rows

    def features(self):
        return self._yahyaei({f"model={model}": paper for model, paper in TABLE_4_1.items()})

    def authors_settings(self):
        def taps(band, sfreq):
            return firwin(3 * int(sfreq / band[0]) + 1, band, pass_zero=False, fs=sfreq)

        models = {f"model={each}": TABLE_4_1[each] for each in ("psd", "aperiodic", "plv", "coh")}
        with (
            patch("eegdl.dsp.filters.hamming_taps", taps),
            patch("eegdl.dsp.aperiodic._MIN_DEVIATION", 0.5),
            patch.object(self, "folder", self.folder / "authors_settings"),
        ):
            return self._yahyaei(models)

    def costs(self):
        data = Windows(EEGMMIDB(self.root, runs=1).load(), window=10, lowpass=50)
        windows, rows, seconds = data.uncached().split(6), [], {}
        for name, (feature, size, theirs) in TABLE_4_2.items():
            seconds[name] = best_seconds(lambda f=feature: [f(x) for x in windows[:20]], 3)
            values = torch.cat([feature(x).flatten(1) for x in windows]) if "," in size else None
            ours = str(feature(windows[0])[0].numel())
            if values is not None:
                variances = torch.linalg.svdvals(values - values.mean(dim=0)).square()
                ours += (
                    f", reduced to {int((variances.cumsum(0) < 0.99 * variances.sum()).sum()) + 1}"
                )
            times = theirs / TABLE_4_2["mcl"][2], seconds[name] / seconds["mcl"]
            rows.append([f"`{name}`", size, ours, *(f"{each:,.1f}" for each in times)])
        return ["Feature", "Size, thesis", "Size, eegdl", "Time, thesis", "Time, eegdl"], rows

    def bands(self):
        return self._yahyaei(TABLE_4_3)

    def band_powers(self):
        single_bands = list(TABLE_4_3.items())[:5]
        single_bands.insert(3, ("model.feature.bands=[[8,14]]", single_bands[2][1]))
        return self._yahyaei({f"model=psd {bands}": paper for bands, paper in single_bands})

    def covariances(self):
        runs = [mismatched_covariances(self.root, run) for run in (1, 2)]
        rows = [[*key, paper, pair((r[key] for r in runs), 1)] for key, paper in TABLE_4_4.items()]
        return ["People", "Covariance", "Rank-1, paper", "Rank-1, eegdl"], rows

    def elimination(self):
        search = "experiment=yahyaei2022 protocol.select_on_probes="
        leaky, nested = (self._both_runs(search + on, "eegdl.optimize") for on in ("true", "false"))

        def at(runs, size, role):
            stages = (s for run in runs for s in run["elimination"] if len(s["channels"]) == size)
            return pair((stage[f"{role}_rank1"] for stage in stages), 1)

        rows = [
            [size, at(leaky, size, "development"), at(nested, size, "probe")]
            for size in (64, 32, 16, 8, 4, 2, 1)
        ]
        best = [max(stage["development_rank1"] for stage in run["elimination"]) for run in leaky]
        sizes = [" / ".join(str(len(r["channels"])) for r in runs) for runs in (leaky, nested)]
        chosen = pair((run["rank1"] for run in nested), 1)
        rows.append(["chosen", f"{pair(best, 1)} with {sizes[0]}", f"{chosen} with {sizes[1]}"])
        return [
            "Channels",
            "Chosen and measured on all six folds",
            "On fold 0's unseen probes",
        ], rows

    def fusion(self):
        rows = []
        for settings, (single, fused) in LA_ROCCA.items():
            leaky = self._both_runs(f"experiment=larocca2014 {settings}")
            nested = self._both_runs(
                f"experiment=larocca2014 {settings} protocol.select_on_probes=false"
            )
            best = pair((max(run["folds"][0]["selection"]["element_rank1"]) for run in leaky), 1)
            ours = [pair((run["rank1"] for run in runs), 1) for runs in (leaky, nested)]
            rows.append([f"`{settings}`", single, best, fused, *ours])
        header = ["Best single, paper", "eegdl", "Fused, paper", "eegdl", "eegdl, nested"]
        return ["Settings", *header], rows

    def chosen_pairs(self):
        rows = []
        for zone, lists in TABLE_I.items():
            runs = self._both_runs(f"experiment=larocca2014 model=coh_fusion model.zone={zone}")
            for eyes, listed, run in zip(("open", "closed"), lists, runs, strict=True):
                selection = run["folds"][0]["selection"]
                ours = [selection["elements"][n] for n in selection["chosen"]]
                theirs = [set(each.split("-")) for each in listed.split()]
                both = sum(set(each) in theirs for each in ours)
                first = listed.split()[0], "-".join(ours[0])
                rows.append([zone, eyes, *first, len(theirs), len(ours), both])
        counts = ["Pairs, paper", "eegdl", "In both"]
        return ["Zone", "Eyes", "First pair, paper", "eegdl", *counts], rows

    def best_channel(self):
        runs = [single_channels(self.root, run) for run in (1, 2)]
        rows = [[*key, pair((run[key] for run in runs), 1)] for key in runs[0]]
        return ["Channels", "Covariance from", "Rank-1 of the best channel"], rows

    def pairs(self):
        rows = []
        for settings, paper in FLADBY.items():
            metrics = self._run(f"experiment=fladby2008 {settings}")
            figures, best = (metrics[key]["within_session"] for key in ("categories", "best_case"))
            ours = (percent(figures[key], 1) for key in ("eer", "eer_same_task", "eer_other_task"))
            rows.append([f"`{settings}`", paper, *ours, percent(best, 1)])
        return [
            "Settings",
            "EER in a session, thesis",
            "EER, eegdl",
            "A against C",
            "B against D",
            "Best case",
        ], rows


def pair(rates, decimals: int) -> str:
    return " / ".join(percent(rate, decimals) for rate in rates)


def mismatched_covariances(root: Path, run: int, n_splits: int = 500) -> dict:
    """Compute Table 4.4 directly: 3,000 runs of eegdl.train would spend hours on imports."""
    data = Windows(EEGMMIDB(root, runs=run).load(), window=10, lowpass=50)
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


def single_channels(root: Path, run: int) -> dict:
    """La Rocca's best single channel, also with the probe in the covariance: a leak."""
    data = Windows(EEGMMIDB(root, "1-108", run, sfreq=100).load(), window=10)
    spectra = LogSpectrum(100)(data.uncached()).double().view(108, 6, 64, -1).permute(2, 0, 1, 3)
    experiment = yaml.safe_load((PROJECT / "conf/experiment/larocca2014.yaml").read_text())
    usual = experiment["data"]["channels"]
    rates = {}
    for source in ("the five enrollment epochs", "all six epochs"):
        hits = torch.zeros(64)
        for fold in range(6):
            enrolled = spectra[:, :, torch.arange(6) != fold]
            fitted = spectra if source.startswith("all") else enrolled
            residuals = (fitted - fitted.mean(dim=2, keepdim=True)).flatten(1, 2)
            whitener = torch.linalg.cholesky(torch.linalg.inv(residuals.mT @ residuals))
            distances = torch.cdist(spectra[:, :, fold] @ whitener, enrolled.mean(dim=2) @ whitener)
            hits += (distances.argmin(dim=2) == torch.arange(108)).sum(dim=1)
        for name, channels in (("The experiment's 56", usual), ("Those and Iz", [*usual, "Iz"])):
            rates[name, source] = (
                float(hits[[data.channels.index(n) for n in channels]].max()) / 648
            )
    return rates


if __name__ == "__main__":
    Papers.rewrite("papers", __doc__)
