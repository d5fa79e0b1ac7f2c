"""Run a Hydra program, and explain its errors in plain words."""

import atexit
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import (
    ConfigCompositionException,
    HydraException,
    MissingConfigException,
    OverrideParseException,
)
from hydra.types import RunMode
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from eegdl.cli.benchmarks import allow_benchmark_keys
from eegdl.cli.command import friendly_errors
from eegdl.cli.configs import CONF_DIR, choices, quote_paths, require_one_choice
from eegdl.cli.naming import register_resolvers
from eegdl.cli.parts import allow_loss_target
from eegdl.cli.warm_start import with_model_of_run
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.training.signals import stopping_on_signals

_REFUSED_KEY = re.compile(r"Could not override '([^']+)'")


@contextmanager
def friendly_hydra_errors() -> Iterator[None]:
    """Like ``friendly_errors``, and also for the errors of Hydra and OmegaConf."""
    with friendly_errors():
        try:
            yield
        except (HydraException, OmegaConfBaseException) as error:
            raise InputError(_explain(error)) from error


def launch(job: Callable[[], None]) -> None:
    """Run a ``hydra.main`` function on ``sys.argv``, with eegdl's resolvers and error handling.

    Arguments that are documented, but that Hydra would refuse, are rewritten first. A sweep's
    folder is named after the rewritten ones, so a changed rewrite would stop sweeps from resuming.
    """
    register_resolvers()
    sys.argv[1:] = allow_benchmark_keys(quote_paths(allow_loss_target(sys.argv[1:])))
    with friendly_hydra_errors(), _raising_errors():
        require_one_choice(sys.argv[1:])
        sys.argv[1:] = with_model_of_run(sys.argv[1:], CONF_DIR / "model")
        while True:
            try:
                return job()
            except ConfigCompositionException as error:
                if (arguments := _left_to_the_jobs(sys.argv, error)) == sys.argv:
                    raise
                sys.argv[:] = arguments


def _left_to_the_jobs(arguments: list[str], error: Exception) -> list[str]:
    """Rewrite a key that Hydra has refused, so that each job of the sweep checks it instead.

    Hydra checks a sweep's fixed keys against the default model, not against the swept models. It
    does not check swept keys, so ``key=value`` becomes ``key=choice(value)``.
    """
    if not ((refused := _REFUSED_KEY.match(str(error))) and any(map(_is_swept, arguments))):
        return arguments
    prefix = f"{refused[1]}="
    return [
        f"{prefix}choice({each.removeprefix(prefix)})"
        if each.startswith(prefix) and not _is_swept(each)
        else each
        for each in arguments
    ]


def _is_swept(argument: str) -> bool:
    try:
        return OverridesParser.create().parse_override(argument).is_sweep_override()
    except HydraException:  # The program's name, or a flag.
        return False


@contextmanager
def _raising_errors() -> Iterator[None]:
    """Keep Hydra from printing every error in its own way and exiting."""
    before, os.environ["HYDRA_FULL_ERROR"] = os.environ.get("HYDRA_FULL_ERROR"), "1"
    try:
        yield
    finally:
        # A command that the caller starts later would take it as a request for tracebacks.
        del os.environ["HYDRA_FULL_ERROR"]
        if before is not None:
            os.environ["HYDRA_FULL_ERROR"] = before


@contextmanager
def job_folder() -> Iterator[Path]:
    """Yield the current Hydra job's output directory, and handle the job's errors and signals."""
    hydra = HydraConfig.get()
    folder = Path(hydra.runtime.output_dir)
    error_handling = friendly_hydra_errors() if hydra.mode is RunMode.RUN else _sweep_errors()
    try:
        with error_handling, stopping_on_signals():
            yield folder
    finally:
        # Hydra creates the folder before the settings are checked. Remove it if it is empty.
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _sweep_errors() -> Iterator[None]:
    """Pass errors on to the sweeper. Print a bug's traceback here, since the launcher loses it."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, InputError | OSError):
            traceback.print_exc()
        if "SUBMITIT_EXECUTOR" in os.environ:
            # Hydra hands the error to submitit as a result, so the task would exit with status 0.
            atexit.register(_exit_as_failed)
        raise


def _exit_as_failed() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(1)


def unknown_choice(group: str, choice: str, options: Sequence[str] | None = None) -> str:
    """The message for an option that a config group does not have."""
    options = options or choices(group)
    return (
        f"There is no {group}={choice}.{did_you_mean(choice, options)}\n"
        f"Choose from {listing(options, 40)}."
    )


def _explain(error: Exception) -> str:
    if isinstance(error.__cause__, InputError) and isinstance(error, HydraException):
        return str(error.__cause__)
    if isinstance(error, MissingConfigException) and "/" in (error.missing_cfg_file or ""):
        group, choice = str(error.missing_cfg_file).rsplit("/", 1)
        return unknown_choice(group, choice, error.options)
    if isinstance(error, OverrideParseException):
        return (
            f"Cannot read the argument {error.override}\n"
            "Write key=value with no spaces around =, and quote lists, as in 'data.runs=[1,2]'."
        )
    override = _REFUSED_KEY.match(str(error))
    section = getattr(error.__cause__, "parent_node", None)
    if override and isinstance(section, DictConfig):
        prefix, _, wrong = str(getattr(error.__cause__, "full_key", "")).rpartition(".")
        names = [
            str(name) for name in section if name not in ("_target_", "hydra", "paper", "thesis")
        ]
        return (
            f"There is no setting {override[1]}.{did_you_mean(wrong, names)}\n"
            f"The settings {f'under {prefix} ' if prefix else ''}are {listing(names, 30)}."
        )
    return str(error).strip()
