"""Export a saved model as a ``torch.export`` program and as ONNX, each checked against eegdl."""

import io
import json
import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

import torch
from torch import Tensor

from eegdl.deploy.card import model_card
from eegdl.deploy.program import Program
from eegdl.errors import InputError
from eegdl.files import require_writable
from eegdl.login.packing import model_folder
from eegdl.outputs import require_replaceable, write_export
from eegdl.progress import progress
from eegdl.runs.saved_model import load_model

# The largest RMS error of a window's output, relative to the RMS of the outputs.
_TOLERANCE = 2e-3
_EXAMPLE_SIZE, _CHECKED_SIZES = 3, (1, 7)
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
    contents, problems, generator = {}, {}, torch.Generator().manual_seed(0)
    # Cube-Codes come from signals of unit norm.
    amplitude = 3e-3 if saved.input_spec.per_channel else 20.0
    example, *checked = (
        amplitude * torch.randn(size, *shape, generator=generator)
        for size in (_EXAMPLE_SIZE, *_CHECKED_SIZES)
    )
    for name, convert in progress(_FORMATS.items(), "Exporting", "format"):
        try:
            with _quietly(), torch.no_grad():
                content, run_it = convert(program, example)
                for windows in checked:
                    _require_same(run_it(windows), program(windows))
            contents[name] = content
        except Exception as error:  # An exporter may raise anything for a user's network.
            problems[name] = _root_cause(error)
    if not contents:
        raise InputError(
            f"The model cannot be exported: {problems['model.pt2']}\nIts forward must not branch "
            "on the values of its input, nor turn the batch size into an int, as len(x) does."
        )
    card = model_card(saved, source, program.outputs, problems, with_people)
    contents["README.md"] = card.encode(errors="replace")
    if with_people:
        people = {"format_version": 1, "people": saved.subjects}
        contents["people.json"] = json.dumps(people, indent=2).encode()
    write_export(folder, "model", contents, force)
    for name in {*_FILES} - contents.keys():
        (folder / name).unlink(missing_ok=True)  # A stale file of an earlier export.
    return problems


_Converted = tuple[bytes, Callable[[Tensor], Sequence[Tensor]]]


def _traced(program: Program, example: Tensor) -> torch.export.ExportedProgram:
    batch = {0: torch.export.Dim.DYNAMIC}
    traced = torch.export.export(program, (example,), dynamic_shapes=(batch,), strict=False)
    for node in traced.graph.nodes:
        node.meta.pop("stack_trace", None)  # It has the paths of the user's files.
    return traced


def _as_program(program: Program, example: Tensor) -> _Converted:
    torch.export.save(_traced(program, example), file := io.BytesIO())
    return file.getvalue(), torch.export.load(io.BytesIO(file.getvalue())).module()


def _as_onnx(program: Program, example: Tensor) -> _Converted:
    if not all(map(find_spec, ("onnxscript", "onnxruntime"))):
        raise InputError("it needs eegdl's extra 'onnx'")
    import onnxruntime

    converted = torch.onnx.export(
        _traced(program, example),
        dynamo=True,
        dynamic_shapes=({0: "batch"},),
        input_names=["windows"],
        output_names=program.outputs,
        verbose=False,
    )
    assert converted is not None
    for node in converted.model.graph.all_nodes():
        node.metadata_props.clear()
    content, options = converted.model_proto.SerializeToString(), onnxruntime.SessionOptions()
    options.log_severity_level = 4
    session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
    return content, lambda x: [*map(torch.from_numpy, session.run(None, {"windows": x.numpy()}))]


_FORMATS = {"model.pt2": _as_program, "model.onnx": _as_onnx}


def _require_same(found: Sequence[Tensor], expected: Sequence[Tensor]) -> None:
    for theirs, ours in zip(found, expected, strict=True):
        scale = ours.square().mean().sqrt().clamp(min=1e-12)
        error = float((theirs - ours).square().mean(dim=1).sqrt().max() / scale)
        if theirs.shape != ours.shape or not error <= _TOLERANCE:
            raise InputError(f"its outputs differ from eegdl's by {100 * error:.2g} %")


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
