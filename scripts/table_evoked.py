"""Measure the table of docs/results/evoked.md and write it into that page.

Usage: python scripts/table_evoked.py DIR    (DIR holds the Muse's P300/, with its marker column)
"""

from common import Page, percent

STUDY = (
    "data=folder data.events=Marker0 data.event_offset=-0.1 data.highpass=1 data.sfreq=64 "
    "input=evoked input.baseline=0.1 input.reject=150 protocol=cross_session "
    "protocol.enroll_sessions=[1] data.exclude=[subject3/session2/*] protocol.development=0"
)
MODELS = {
    "The waveform": "model=mcl feature=waveform model.feature.band=[1,20] scorer=cosine "
    "model.scorer.whiten=false",
    "`logcov`": "model=logcov",
}
TRIALS = (1, 2, 4, 8, 16)


class Evoked(Page):
    def trials(self):
        rows = []
        for name, model in MODELS.items():
            runs = [self._run(f"{STUDY} {model} input.average={n}") for n in TRIALS]
            assert all(run["same_day"] is False and not run["leakage"] for run in runs)
            rows.append([name, *(percent(run["eer"], 1) for run in runs)])
        rows.append(["Probes", *(run["n_probes"] for run in runs)])
        return ["Averaged trials", *map(str, TRIALS)], rows


if __name__ == "__main__":
    Evoked.rewrite("evoked", __doc__)
