"""Export a saved model as a ``torch.export`` program and as ONNX, each checked against eegdl."""

import io
import json
import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from copy import deepcopy
from importlib.util import find_spec
from pathlib import Path

import torch
from torch import Tensor

from eegdl.deploy.card import model_card
from eegdl.deploy.program import Program, follow_input_device
from eegdl.dsp.covariance import matrix_log_by_products
from eegdl.errors import InputError
from eegdl.files import require_writable
from eegdl.login.packing import model_folder
from eegdl.networks.delay_features import DelayFeatures
from eegdl.outputs import require_replaceable, write_export
from eegdl.progress import progress
from eegdl.runs.saved_model import load_model

# The largest RMS error of a window's output, relative to the RMS of the outputs.
_TOLERANCE = 2e-3
_FILES = ("README.md", "model.pt2", "model.onnx", "people.json")


def export(
    run: Path,
    folder: Path,
    with_people: bool = False,
    trust: Sequence[str] = (),
    force: bool = False,
) -> dict[str, str]:
    """Write the programs and ``README.md``. Return why each missing format was not written."""
    saved = load_model(source := model_folder(run), trust)
    program, shape = Program(saved, with_people), saved.input_spec.shape
    require_replaceable(map(folder.joinpath, _FILES), force)
    require_writable(folder)
    contents, problems, runtimes = {}, {}, {}
    # Cube-Codes come from signals of unit norm.
    amplitude = 3e-3 if saved.input_spec.per_channel else 20.0
    noise = amplitude * torch.randn(11, *shape, generator=torch.Generator().manual_seed(0))
    checked = {
        "one window": noise[3:4],
        "random windows": noise[4:],
        "flat windows": 0 * noise[:2],
        "clipped windows": noise[:2].clamp(-amplitude / 2, amplitude / 2),
        "huge windows": 1000 * noise[:2],
    }
    for name, convert in progress(_FORMATS.items(), "Exporting", "format"):
        try:
            with _quietly(), torch.no_grad():
                content, run_it, runtime = convert(program, noise[:3])
                for kind, windows in checked.items():
                    _require_same(run_it(windows), program(windows), kind)
            contents[name], runtimes[name] = content, runtime
        except Exception as error:  # An exporter may raise anything for a user's network.
            problems[name] = _root_cause(error)
    if not contents:
        raise InputError(
            f"torch {torch.__version__} cannot export the model: {problems['model.pt2']}\nUpgrade "
            "torch. If the network is your own, its forward must not branch on the values of its "
            "input, nor turn the batch size into an int, as len(x) does."
        )
    card = model_card(saved, source, program.outputs, runtimes, problems, with_people)
    contents["README.md"] = card.encode(errors="replace")
    if with_people:
        people = {"format_version": 1, "people": saved.subjects}
        contents["people.json"] = json.dumps(people, indent=2).encode()
    write_export(folder, "model", contents, force)
    for name in {*_FILES} - contents.keys():
        (folder / name).unlink(missing_ok=True)  # A stale file of an earlier export.
    return problems


# The file's content, a function that runs it, and the versions that it needs.
_Converted = tuple[bytes, Callable[[Tensor], Sequence[Tensor]], str]


def _traced(program: Program, example: Tensor) -> torch.export.ExportedProgram:
    batch = {0: torch.export.Dim.DYNAMIC}
    traced = torch.export.export(program, (example,), dynamic_shapes=(batch,), strict=False)
    for node in traced.graph.nodes:
        node.meta.pop("stack_trace", None)  # It has the paths of the user's files.
    return traced


def _as_program(program: Program, example: Tensor) -> _Converted:
    follow_input_device(traced := _traced(program, example))
    torch.export.save(traced, file := io.BytesIO())
    loaded = torch.export.load(io.BytesIO(file.getvalue())).module()
    return file.getvalue(), loaded, f"torch {torch.__version__.partition('+')[0]}"


def _as_onnx(program: Program, example: Tensor) -> _Converted:
    if not all(map(find_spec, ("onnxscript", "onnxruntime"))):
        raise InputError("it needs eegdl's extra 'onnx'")
    import onnxruntime
    from onnxscript import optimizer

    for part in (program := deepcopy(program)).modules():
        if isinstance(part, DelayFeatures):
            part.logarithm = matrix_log_by_products
    converted = torch.onnx.export(
        _traced(program, example),
        dynamo=True,
        dynamic_shapes=({0: "batch"},),
        input_names=["windows"],
        output_names=program.outputs,
        optimize=False,  # Its rewriter takes x + 1e-8 for x, so a flat window would give NaN.
        verbose=False,
    )
    assert converted is not None
    optimizer.inline(converted.model)
    optimizer.fold_constants(converted.model)
    optimizer.remove_unused_nodes(converted.model)
    for node in converted.model.graph.all_nodes():
        node.metadata_props.clear()
    content, options = converted.model_proto.SerializeToString(), onnxruntime.SessionOptions()
    options.log_severity_level = 4
    session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
    return (
        content,
        lambda x: [*map(torch.from_numpy, session.run(None, {"windows": x.numpy()}))],
        f"opset {converted.model.opset_imports['']}, onnxruntime {onnxruntime.__version__}",
    )


_FORMATS = {"model.pt2": _as_program, "model.onnx": _as_onnx}


def _require_same(found: Sequence[Tensor], expected: Sequence[Tensor], kind: str) -> None:
    for theirs, ours in zip(found, expected, strict=True):
        # A user's network may itself give NaN for a flat window.
        theirs, ours = (each.where(ours.isfinite(), 0) for each in (theirs, ours))
        scale = ours.square().mean().sqrt().clamp(min=1e-12)
        error = float((theirs - ours).square().mean(dim=1).sqrt().max() / scale)
        if theirs.shape != ours.shape or not error <= _TOLERANCE:
            raise InputError(f"its outputs differ from eegdl's by {100 * error:.2g} % on {kind}")


def _root_cause(error: BaseException) -> str:
    while error.__cause__:
        error = error.__cause__
    return f"{(str(error).strip() or type(error).__name__).splitlines()[0]:.300}".rstrip(".") + "."


@contextmanager
def _quietly() -> Iterator[None]:
    """The exporters print whole graphs when they fail, and warn about their own internals."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
        ):
            yield
    finally:
        logging.disable(before)
