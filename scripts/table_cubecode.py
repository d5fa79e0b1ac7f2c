"""Measure the tables of docs/appendix/cubecode.md and write them into that page.

Usage: python scripts/table_cubecode.py DIR
"""

import numpy as np
import torch
from common import Page, percent, result
from torch.nn.functional import normalize

from eegdl.datamodules import CubeCodes
from eegdl.protocols import RandomKFold, TimeBlocked
from eegdl.recordings import EEGMMIDB

SEVEN = "data=eegmmidb data.subjects=[1,2,3,4,5,15,42] protocol.folds=[0]"
BUDGET = "trainer.max_epochs=1 trainer.limit_train_batches=100"
CHEAP = f"model=resnet50 model.backbone=resnet10t {BUDGET}"
PAPER_BANDS = "input.bands=[[4,8],[8,14],[14,30]]"
ABLATIONS = {
    "The defaults": "",
    "No HOSVD": "input.hosvd=false",
    "No wICA": "input.wica=false",
    "No gamma": "input.bands=[[0.5,4],[4,8],[8,14],[14,30]]",
    "The paper's three bands": PAPER_BANDS,
    "Waveforms": f"model.image=fold {PAPER_BANDS} data.sfreq=64",
    "Waveforms, no HOSVD": f"model.image=fold {PAPER_BANDS} data.sfreq=64 input.hosvd=false",
    "Other tasks": "protocol=cross_run protocol.enroll_runs=[3,4,7,8] "
    "protocol.probe_runs=[5,6,9,10]",
}
RATES = ["Rank-1", "EER", "Fused rank-1", "Fused EER"]


TWENTY = (
    "experiment=esener2023_cpu data.subjects=1-20 data.runs=[3,4] model.backbone=test_resnet "
    "model.pretrained=false input.batch_size=128 trainer.max_epochs=6 protocol.development=0"
)
SPLITS = {"random_kfold": RandomKFold, "time_blocked": TimeBlocked}


def nearest_rank1(data, fold, without_own_window: bool) -> float:
    """Give each of 2,000 random probes the person of the enrolled code with the highest cosine."""

    def directions(rows):
        return normalize(torch.cat([x.flatten(1) for x, _ in data.loader(rows)]))

    rows, table = np.sort(np.random.default_rng(0).permutation(fold.probe)[:2000]), data.table
    enrolled, others, hits = directions(fold.enroll), table[fold.enroll], []
    for part in np.array_split(rows, 10):
        cosines, own = (directions(part) @ enrolled.T).numpy(), table[part]
        if without_own_window:
            overlaps = (own.start[:, None] < others.stop) & (others.start < own.stop[:, None])
            cosines[overlaps & (own.group[:, None] == others.group)] = -1
        hits.append(others.subject[cosines.argmax(axis=1)] == own.subject)
    return np.concatenate(hits).mean()


class Cubecode(Page):
    def leak(self):
        rows = []
        for sfreq in (160, 64):
            recordings = EEGMMIDB(self.root, "1-20", [3, 4], sfreq=sfreq).load()
            data = CubeCodes(recordings, [["3", "4"]], bands=[(4, 8), (8, 14), (14, 30)])
            data.prepare_data()
            random, blocked = (kind(development=0).split(data.table)[0] for kind in SPLITS.values())
            cases = (random, False), (random, True), (blocked, False)
            rates = (percent(nearest_rank1(data, *case), 1) for case in cases)
            rows.append([f"Nearest neighbour, {sfreq} Hz", *rates])
        trained = [self._rates(f"{TWENTY} protocol={name}")[0] for name in SPLITS]
        rows.append(["Trained network, 64 Hz", trained[0], "", trained[1]])
        splits = ["Random split", "Without own and overlapping windows", "Blocked in time"]
        return ["Rank-1", *splits], rows

    def backbones(self):
        others = ("resnet50", "efficientnet_b0", "mobilenetv2", "xception")
        runs = ["model=inceptionv3", *(f"model={name} {BUDGET}" for name in others)]
        rows = [[f"`{each}`", *self._rates(f"{SEVEN} {each}")] for each in runs]
        return ["Settings", *RATES[:2]], rows

    def fused(self):
        folder = self._folder_of(settings := f"{SEVEN} model=inceptionv3")
        self._run(settings)
        fusion = [str(folder), "model.fuse_channels=true"]
        metrics = result(folder / "fused", *fusion, module="eegdl.evaluate")
        return RATES[2:], [[percent(metrics[rate], 1) for rate in ("rank1", "eer")]]

    def waveforms(self):
        settings = "experiment=esener2023_cpu"
        return ["Settings", *RATES[:2]], [[f"`{settings}`", *self._rates(settings)]]

    def ablation(self):
        rows = []
        for name, change in ABLATIONS.items():
            settings = f"{SEVEN} {CHEAP} {change}"
            development = self._run(settings)["folds"][0]["history"][-1]["development/rank1"]
            shown = f"`{change}`" if change else ""
            rows.append([name, shown, percent(development, 1), *self._rates(settings)])
        return ["", "Settings", "Rank-1, development", *RATES[:2]], rows

    def _rates(self, settings: str) -> list[str]:
        metrics = self._run(settings)
        return [percent(metrics[rate], 1) for rate in ("rank1", "eer")]


if __name__ == "__main__":
    Cubecode.rewrite("cubecode", __doc__)
