"""Time the scoring of one 64-channel probe against 10,000 templates, on random data.

Usage: python scripts/bench_gallery.py

Run it on an idle machine.
"""

import torch
from common import best_seconds, print_table

from eegdl.networks.delay_encoder import DelayEncoder
from eegdl.networks.input_spec import InputSpec
from eegdl.scoring import Cosine, Labelled
from eegdl.scoring.normalization import Normalized

N_TEMPLATES = 10_000


@torch.no_grad()
def milliseconds(encoder: torch.nn.Module, scorer: Cosine) -> float:
    def random_subjects(count: int, n_windows: int) -> Labelled:
        labels = torch.arange(count).repeat_interleave(n_windows)
        return Labelled(torch.randn(len(labels), 1, encoder.n_dims), labels)

    normalized, probe = Normalized(scorer), 30 * torch.randn(1, 64, 320)
    normalized.enroll(random_subjects(N_TEMPLATES, 1), background=random_subjects(70, 60))
    return 1000 * best_seconds(lambda: normalized(encoder(probe)[:, None]), repeats=200)


def measure() -> list[list[str]]:
    spec = InputSpec(160.0, tuple(f"E{n}" for n in range(64)), (64, 320))
    ours = milliseconds(DelayEncoder(spec), Cosine(whiten=False, weighted=True, float32=True))
    return [["Embedding, scoring and normalising", f"{ours:.1f} ms"]]


if __name__ == "__main__":
    print_table(["Measure", "Result"], measure())
