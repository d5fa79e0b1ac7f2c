"""Train an encoder with your own objective, which also predicts the run.

python examples/own_objective.py
"""

from functools import partial

from torch import nn
from torch.nn.functional import cross_entropy

from eegdl import run_experiment
from eegdl.models import Embedder
from eegdl.networks.small import SmallConvNet
from eegdl.protocols import UnseenSubjects
from eegdl.recordings import Simulated


class Idea(nn.Module):
    def __init__(self, n_dims, n_subjects, n_runs):
        super().__init__()
        self.who, self.state = nn.Linear(n_dims, n_subjects), nn.Linear(n_dims, n_runs)

    def forward(self, encoder, batch):
        embeddings = encoder(batch.signal)
        state = cross_entropy(self.state(embeddings), batch.run)
        who = cross_entropy(self.who(embeddings), batch.subject)
        return {"loss": who + 0.1 * state, "state_loss": state}


model = partial(Embedder, network=SmallConvNet, objective=Idea)
recordings = Simulated("1-24", duration=20)
result = run_experiment(recordings, UnseenSubjects(folds=[0]), model, max_epochs=2)

print("The last epoch:", result.metrics["folds"][0]["history"][-1])
print(f"EER on simulated data: {result.metrics['eer']:.1%}")
