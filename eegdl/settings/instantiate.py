"""Build objects from settings of the form ``{"_target_": "module.Class", ...}``.

The syntax is that of ``hydra.utils.instantiate``, with ``_partial_`` and ``_args_``. Unlike Hydra,
this module checks values against their annotations, names the setting that is wrong, and passes
nested parts the arguments that come from the data, such as ``sfreq``.
"""

import inspect
import json
import pkgutil
import traceback
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import ConfigDict, TypeAdapter, ValidationError

from eegdl.errors import InputError, did_you_mean
from eegdl.upgrade import each_spec

Spec = Mapping[str, Any]
# A parameter with this annotation gets its target uncalled, as with ``_partial_: true``.
Factory = Annotated[Callable[..., Any], "factory"]

_KEYWORDS = ("_target_", "_partial_", "_args_", "_convert_")
# eegdl passes these itself, and a stored default would replace them.
_FILLED_IN = ("input_spec", "n_subjects", "run_groups", "trust")
_EXTRAS = {"braindecode": "braindecode", "pyriemann": "sklearn", "sklearn": "sklearn"}


def build(spec: Spec, key: str, **known: Any) -> Any:
    """Make the object whose class or function is ``spec["_target_"]``.

    ``key`` is the setting's name, for error messages. Each of ``known`` is passed to every target,
    at any depth, that has a parameter of that name.
    """
    target = find_target(spec, key)
    positional = _build_parts(spec.get("_args_", []), f"{key}._args_", known)
    arguments = build_arguments(target, spec, key, **known)
    if spec.get("_partial_"):
        return partial(target, *positional, **arguments) if positional or arguments else target
    arguments = {n: value for n, value in known.items() if n in parameters_of(target)} | arguments
    check_names(target, len(positional), arguments, key)
    if str(getattr(target, "__module__", "")).startswith("eegdl."):
        return target(*positional, **arguments)
    with blamed_on(key):
        return target(*positional, **arguments)


def build_arguments(target: Any, spec: Spec, key: str, **known: Any) -> dict[str, Any]:
    """Build and check the keyword arguments in ``spec`` for ``target``. See ``build``."""
    parameters, arguments = parameters_of(target) if _is_ours(target) else {}, {}
    for name, value in spec.items():
        if name in _KEYWORDS:
            continue
        annotation = parameters[name].annotation if name in parameters else Any
        if _is_spec(value) and Factory in (annotation, *get_args(annotation)):
            value = {**value, "_partial_": True}
        built = _build_parts(value, f"{key}.{name}", known)
        arguments[name] = checked(built, annotation, f"{key}.{name}")
    return arguments


def call_with(factory: Callable[..., Any], key: str, *positional: Any, **offered: Any) -> Any:
    """Call a factory, adding the ``offered`` arguments that it accepts and has not bound."""
    target, fixed, keywords = unwrapped(factory)
    arguments = {n: value for n, value in offered.items() if n in parameters_of(target)} | keywords
    check_names(target, len(fixed) + len(positional), arguments, key)
    with blamed_on(key):
        return target(*fixed, *positional, **arguments)


def unwrapped(factory: Callable[..., Any]) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
    """Return a factory's class or function, and the positional and keyword arguments it holds."""
    if isinstance(factory, partial):
        return factory.func, factory.args, dict(factory.keywords)
    return factory, (), {}


@contextmanager
def blamed_on(key: str, fix: str = "") -> Iterator[None]:
    """Turn an exception in code that the setting ``key`` names into an ``InputError``."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Other people's code may raise anything.
        frames = traceback.extract_tb(error.__traceback__)
        own = [each for each in frames if "site-packages" not in each.filename]
        frame = own[-1] if len(own) > 2 else frames[-1]
        raise InputError(
            f"{key} failed with {type(error).__name__}: {str(error).strip():.400} "
            f"({Path(frame.filename).name}, line {frame.lineno}).\n"
            f"{fix or f'Correct {key} or its arguments.'} HYDRA_FULL_ERROR=1 shows the traceback."
        ) from error


def checked(value: Any, annotation: Any, key: str) -> Any:
    """Convert ``value`` to the annotated type, or raise an error that names the setting ``key``."""
    if annotation in (inspect.Parameter.empty, Any) or is_dataclass(annotation):
        return value
    try:
        return _adapter(annotation).validate_python(value)
    except ValidationError as error:
        reason = error.errors()[0]["msg"].replace("Input should", "it should")
        shown = "null" if value is None else value
        raise InputError(f"{key}={shown} is not valid: {reason}.\nCorrect {key}.") from error


def find_target(spec: Spec, key: str) -> Any:
    """Import the class or function that ``spec`` names. ``key`` is for error messages."""
    path = str(spec.get("_target_") if isinstance(spec, Mapping) else None)
    try:
        # Hide deprecations between libraries, such as MNE's about braindecode's calls.
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            target = pkgutil.resolve_name(path)
    except Exception as error:  # Importing runs the module, which may raise anything.
        extra = _EXTRAS.get(getattr(error, "name", None) or "")
        fix = "Correct the name, or install the package that has it."
        raise InputError(
            f"{key}._target_={path} cannot be imported ({type(error).__name__}: {error}).\n"
            + (f"Install eegdl's extra '{extra}'." if extra else fix)
        ) from error
    if not callable(target):
        raise InputError(f"{key}._target_={path} is not a class or a function.\nName one.")
    return target


def with_defaults(settings: Any, trusted: Collection[str] = ()) -> Any:
    """Write out the plain default of every argument that is left out.

    Stored settings are untrusted, so only eegdl's classes and the ``trusted`` paths are imported.
    """

    def complete(spec: dict[str, Any]) -> dict[str, Any]:
        if not spec["_target_"].startswith("eegdl.") and spec["_target_"] not in trusted:
            return spec
        try:
            parameters = [*parameters_of(find_target(spec, "config")).values()]
        except InputError:  # Reports do not need the class, and `build` reports the error.
            return spec
        for each in parameters[len(spec.get("_args_", ())) :]:
            if each.name not in (*spec, *_FILLED_IN):
                with suppress(TypeError):  # No default, or an object.
                    spec[each.name] = json.loads(json.dumps(each.default, default=_partial_spec))
        return spec

    return each_spec(settings, complete)


def _partial_spec(value: Any) -> dict[str, Any]:
    if not isinstance(value, partial):
        raise TypeError(f"settings cannot express {type(value).__name__}")
    target = f"{value.func.__module__}.{value.func.__qualname__}"
    return {"_target_": target, "_partial_": True, "_args_": value.args, **value.keywords}


def with_defining_modules(settings: Any) -> Any:
    """Name each of eegdl's classes by the module that defines it. Packages re-export them."""

    def renamed(spec: dict[str, Any]) -> dict[str, Any]:
        if not spec["_target_"].startswith("eegdl."):
            return spec
        target = find_target(spec, "config")
        return spec | {"_target_": f"{target.__module__}.{target.__name__}"}

    return each_spec(settings, renamed)


@lru_cache(maxsize=1024)
def parameters_of(target: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    """Return the parameters of a function, or those of a class's constructor without ``self``.

    A subclass of one of eegdl's classes that takes ``**kwargs`` also has its base's parameters.
    """
    is_subclass = isinstance(target, type) and _is_ours(target)
    return inherited_parameters(target) if is_subclass else _own_parameters(target)


def inherited_parameters(cls: Any) -> dict[str, inspect.Parameter]:
    """A constructor's parameters, and those of the bases that its ``**kwargs`` may go on to."""
    found = _own_parameters(cls)
    bases = [each for each in cls.__mro__ if "__init__" in vars(each)][1:]
    if not (bases and any(each.kind is each.VAR_KEYWORD for each in found.values())):
        return found
    # The subclass may fill these in itself, so none of them is required.
    inherited = {
        name: each.replace(default=None) if each.default is each.empty else each
        for name, each in inherited_parameters(bases[0]).items()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) and name not in found
    }
    named = {n: p for n, p in found.items() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    return named | inherited | found


def _own_parameters(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    function = target.__init__ if isinstance(target, type) else target  # type: ignore[misc]
    if getattr(function, "__qualname__", "") in ("Module.__init__", "object.__init__"):
        return {}  # These declare *args and **kwargs only to refuse them.
    try:
        signature = inspect.signature(function, eval_str=_is_ours(target))
    except NameError:  # An annotation names something that is imported only for type checkers.
        signature = inspect.signature(function)
    except ValueError:  # A built-in function may have no signature.
        signature = inspect.signature(lambda *args, **kwargs: None)
    parameters = list(signature.parameters.values())[isinstance(target, type) :]
    return {
        p.name: p.replace(annotation=Any) if isinstance(p.annotation, str) else p
        for p in parameters
    }


def _is_spec(value: Any) -> bool:
    return isinstance(value, Mapping) and "_target_" in value


def _is_ours(target: Any) -> bool:
    """Whether it is or extends eegdl's code. Other packages' annotations are often too narrow."""
    bases = getattr(target, "__mro__", [target])
    return any(str(getattr(each, "__module__", "")).startswith("eegdl.") for each in bases)


def check_names(
    target: Any,
    n_positional: int,
    arguments: Mapping[str, Any],
    key: str,
    optional: Sequence[str] = (),
) -> None:
    """Raise ``InputError`` for an unknown argument, or a missing one that is not ``optional``."""
    parameters, label = parameters_of(target), getattr(target, "__name__", "the factory")
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    for name in () if takes_any else arguments:
        if name not in parameters:
            raise InputError(
                f"{key}.{name} is not a setting of {label}."
                f"{did_you_mean(name, parameters)}\nCorrect it or, if a config such as an "
                f"experiment's set it, take it away with '~{key}.{name}'."
            )
    for name, parameter in list(parameters.items())[n_positional:]:
        is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if (
            parameter.default is parameter.empty
            and not is_variadic
            and name not in (*arguments, *optional)
        ):
            raise InputError(
                f"{label} needs a value for {name}.\nSet {key}.{name}, with a + before it if the "
                "config lacks that key."
            )


@lru_cache(maxsize=1024)
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    config = ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False)
    return TypeAdapter(annotation, config=config)


def _build_parts(value: Any, key: str, known: Mapping[str, Any]) -> Any:
    if _is_spec(value):
        return build(value, key, **known)
    if isinstance(value, Mapping):
        return {name: _build_parts(part, f"{key}.{name}", known) for name, part in value.items()}
    if isinstance(value, list):
        return [_build_parts(part, f"{key}.{n}", known) for n, part in enumerate(value)]
    return value
