"""A feature and a scorer."""

from torch import Tensor, nn

from eegdl.layout import Layout
from eegdl.models.model import Embedded, Model
from eegdl.scoring import Scorer


class Matcher(Model):
    """Compares the features of a probe with those of each enrolled person."""

    def __init__(self, layout: Layout, feature: nn.Module, scorer: Scorer) -> None:
        super().__init__()
        self.layout = layout
        self.feature = feature
        self.scorer = scorer

    def embed(self, inputs: Tensor) -> Tensor:
        return self.feature(self.layout.arrange(inputs))

    def enroll(self, embedded: Embedded) -> None:
        self.scorer.enroll(embedded("enroll"), embedded("development"), embedded("background"))

    def score(self, embeddings: Tensor) -> Tensor:
        return self.scorer(embeddings)
