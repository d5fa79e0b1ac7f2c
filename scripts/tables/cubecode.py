"""The tables of docs/appendix/cubecode.md."""

import numpy as np
import torch
from common import percent
from torch.nn.functional import normalize

from eegdl.datamodules import CubeCodes
from eegdl.protocols import RandomKFold, TimeBlocked
from eegdl.recordings import EEGMMIDB

from .base import Grid, Runs, rate

SEVEN = "data=eegmmidb data.subjects=[1,2,3,4,5,15,42] protocol.folds=[0]"
BUDGET = "trainer.max_epochs=1 trainer.limit_train_batches=100"
BACKBONES = ("resnet50", "efficientnet_b0", "mobilenetv2", "xception")
PAPER_BANDS = "input.bands=[[4,8],[8,14],[14,30]]"
RATES = {"Rank-1": rate("rank1"), "EER": rate("eer")}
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


def leak(runs: Runs):
    rows = []
    for sfreq in (160, 64):
        recordings = EEGMMIDB(runs.root, "1-20", [3, 4], sfreq=sfreq, bad_channels="keep").load()
        data = CubeCodes(recordings, [["3", "4"]], bands=[(4, 8), (8, 14), (14, 30)])
        data.prepare_data()
        random, blocked = (kind(development=0).split(data.table)[0] for kind in SPLITS.values())
        cases = (random, False), (random, True), (blocked, False)
        rates = (percent(nearest_rank1(data, *case), 1) for case in cases)
        rows.append([f"Nearest neighbour, {sfreq} Hz", *rates])
    trained = [percent(runs(f"{TWENTY} protocol={name}")["rank1"], 1) for name in SPLITS]
    rows.append(["Trained network, 64 Hz", trained[0], "", trained[1]])
    splits = ["Random split", "Without own and overlapping windows", "Blocked in time"]
    return ["Rank-1", *splits], rows


TABLES = {
    "cubecode_leak": leak,
    "cubecode_backbones": Grid(
        SEVEN, ["model=inceptionv3", *(f"model={x} {BUDGET}" for x in BACKBONES)], figures=RATES
    ),
    "cubecode_waveforms": Grid("", ["experiment=esener2023_cpu"], figures=RATES),
    "cubecode_parts": Grid(
        f"{SEVEN} model=resnet50 model.backbone=resnet10t {BUDGET}",
        [
            "",
            "input.hosvd=false",
            "input.wica=false",
            "input.bands=[[0.5,4],[4,8],[8,14],[14,30]]",
            PAPER_BANDS,
            f"model.image=fold {PAPER_BANDS} data.sfreq=64",
            f"model.image=fold {PAPER_BANDS} data.sfreq=64 input.hosvd=false",
            "protocol=cross_run protocol.enroll_runs=[3,4,7,8] protocol.probe_runs=[5,6,9,10]",
        ],
        figures={"Rank-1, development": rate("folds", 0, "history", -1, "development/rank1")}
        | RATES,
    ),
}
