"""The part of a saved model that is exported, as one plain module."""

from copy import deepcopy

import torch
from torch import Tensor, nn

from eegdl.dsp.filters import kaiser_lowpass
from eegdl.errors import InputError
from eegdl.models import Classifier, Embedder
from eegdl.runs.saved_model import SavedModel
from eegdl.scoring import Cosine
from eegdl.scoring.normalization import Normalized


class Program(nn.Module):
    """Map samples in µV to the tensors that ``outputs`` names.

    ``embedding`` is what eegdl's scorer gets, ``direction`` is the unit vector that a cosine scorer
    compares, and ``scores`` has a column for each enrolled person. An exported program keeps every
    buffer of its module, so the templates are left out of it unless ``with_people``.
    """

    def __init__(self, saved: SavedModel, with_people: bool) -> None:
        super().__init__()
        if not isinstance(model := saved.model, Embedder | Classifier):
            raise InputError(
                f"{saved.settings['name']} is neither an encoder nor a classifier, so it cannot be "
                "exported.\nFor its features, use eegdl embed. A fusion's members need own runs."
            )
        self.sfreq, self.lowpass = saved.input_spec.sfreq, saved.settings["input"].get("lowpass")
        self.model, self.cosine = deepcopy(model).requires_grad_(False), None
        self.has_scores = with_people or isinstance(model, Classifier)
        if isinstance(self.model, Embedder):
            scorer = self.model.scorer
            if isinstance(
                own := scorer.scorer if isinstance(scorer, Normalized) else scorer, Cosine
            ):
                self.cosine = own.with_templates([])
                self.cosine.templates = torch.empty(0)
            if not with_people:
                del self.model.scorer
        self.outputs = [
            "embedding",
            *["direction"] * bool(self.cosine),
            *["scores"] * self.has_scores,
        ]
        self.eval()

    def forward(self, windows: Tensor) -> tuple[Tensor, ...]:
        inputs = kaiser_lowpass(windows, self.sfreq, self.lowpass) if self.lowpass else windows
        embedded = self.model.embed(inputs)
        outputs = [embedded.flatten(1)]
        if self.cosine:
            outputs.append(self.cosine.reduce(embedded).float())
        if self.has_scores:
            outputs.append(self.model.score(embedded).double())
        return tuple(outputs)


def follow_input_device(traced: torch.export.ExportedProgram) -> None:
    """Move the tensors that a program creates to its input's device. Tracing fixes the CPU."""
    signature, aten = traced.graph_signature, torch.ops.aten
    for module in traced.graph_module.modules():  # An autocast block is a graph of its own.
        graph, is_main = module.graph, module is traced.graph_module
        inputs = graph.find_nodes(op="placeholder")
        tensors = [each for each in inputs if isinstance(each.meta.get("val"), Tensor)]
        for node in [*graph.nodes] if tensors else ():
            if node.target is aten.to.device:
                node.target, node.args = aten.to.dtype, (node.args[0], *node.args[2:])
            is_constant = is_main and node.name in signature.inputs_to_lifted_tensor_constants
            is_created, value = bool(node.kwargs.get("device")), node.meta.get("val")
            node.kwargs = {name: each for name, each in node.kwargs.items() if name != "device"}
            if (is_created or is_constant) and isinstance(value, Tensor):
                users, kind = [*node.users], {"dtype": value.dtype}
                with graph.inserting_before((inputs[-1] if is_constant else node).next):
                    like = graph.call_function(aten.new_empty.default, (tensors[-1], []), kind)
                    moved = graph.call_function(aten.type_as.default, (node, like))
                like.meta, moved.meta = node.meta | {"val": value.new_empty([])}, node.meta.copy()
                for user in users:
                    user.replace_input_with(node, moved)
        module.recompile()
