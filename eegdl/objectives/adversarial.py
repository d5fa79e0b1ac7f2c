"""An objective that trains an encoder to hide the session or the run."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat
from torch import Tensor, nn
from torch.nn.functional import cross_entropy, normalize

from eegdl.datamodules.batch import Batch
from eegdl.errors import InputError
from eegdl.objectives.metric import supervised_contrastive_loss


class Adversarial(nn.Module):
    """Supervised contrastive loss, and a reversed gradient (Ganin et al. 2016).

    A small network, the adversary, learns to tell the session or run from an embedding. Its
    gradient reaches the encoder with the opposite sign.

    Parameters
    ----------
    n_dims, n_sessions, n_runs
        The size of an embedding, and the number of sessions and runs in the training data.
    against
        What to hide. ``"auto"`` is the session if there are several, and otherwise the run.
    weight
        Factor of the reversed gradient. At 0, the adversary only measures.
    scale
        Factor from cosines to logits.
    """

    takes_new_identities = True

    def __init__(
        self,
        n_dims: int,
        n_sessions: int,
        n_runs: int,
        against: Literal["auto", "session", "run"] = "auto",
        weight: NonNegativeFloat = 0.3,
        scale: PositiveFloat = 16.0,
    ) -> None:
        super().__init__()
        self.against = ("session" if n_sessions > 1 else "run") if against == "auto" else against
        self.weight, self.scale = weight, scale
        if (n_classes := n_sessions if self.against == "session" else n_runs) < 2:
            raise InputError(
                f"The training data has one {self.against}, so an adversary has nothing to learn.\n"
                "Train on more sessions or runs, such as a background's with "
                "protocol=unseen_subjects, or change objective.against."
            )
        self.adversary = nn.Sequential(nn.Linear(n_dims, 64), nn.ReLU(), nn.Linear(64, n_classes))

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        embeddings, hidden = encoder(batch.signal), getattr(batch, self.against)
        directions = normalize(embeddings) * embeddings.shape[1] ** 0.5
        # The same values, with the gradient multiplied by -weight.
        logits = self.adversary((1 + self.weight) * directions.detach() - self.weight * directions)
        subject_loss = supervised_contrastive_loss(embeddings, batch.subject, self.scale)
        adversary_loss = cross_entropy(logits, hidden)
        return {
            "loss": subject_loss + adversary_loss,
            "subject_loss": subject_loss,
            "adversary_loss": adversary_loss,
            "adversary_accuracy": (logits.argmax(dim=1) == hidden).float().mean(),
        }
