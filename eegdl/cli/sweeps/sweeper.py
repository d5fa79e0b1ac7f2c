"""The base class of both sweepers."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.core.plugins import Plugins
from hydra.plugins.sweeper import Sweeper
from hydra.types import HydraContext, TaskFunction
from omegaconf import DictConfig

from eegdl.cli.command import import_libraries

if TYPE_CHECKING:
    from eegdl.cli.sweeps.jobs import Jobs

# These choose the people, or the stretches of signal, on which a system is tested.
_OF_THE_TEST = ("data", "protocol", "benchmark", "experiment", "seed", "same_people", "score_on")
_OF_THE_SIGNAL = ("channels", "interpolate", "sfreq", "offset", "highpass", "notch", "reference")


def is_tunable(key: str) -> bool:
    """Whether a setting configures the system, rather than the test data or the protocol."""
    group, _, name = key.partition(".")
    is_preparation = group == "data" and name in (*_OF_THE_SIGNAL, "event_offset", "bad_channels")
    return is_preparation or group not in _OF_THE_TEST


class JobSweeper(Sweeper):
    """A sweeper that runs ``Jobs``. ``params`` are overrides, which the command line outranks."""

    jobs: "Jobs"

    def __init__(self, params: Mapping[str, Any] | None) -> None:
        self.params = params or {}

    def setup(
        self, *, hydra_context: HydraContext, task_function: TaskFunction, config: DictConfig
    ) -> None:
        """Create the launcher. Hydra calls this before ``sweep``."""
        import_libraries()
        from eegdl.cli.sweeps.jobs import Jobs

        launcher = Plugins.instance().instantiate_launcher(hydra_context, task_function, config)
        self.jobs = Jobs(hydra_context, config, launcher)

    def _parse(self, arguments: list[str]) -> list[Override]:
        parser = OverridesParser.create(self.jobs.context.config_loader)
        words = [*(f"{key}={value}" for key, value in self.params.items()), *arguments]
        overrides = {o.get_key_element(): o for o in parser.parse_overrides(words)}
        # A choice of one value is not swept.
        return [
            parser.parse_override(only[0])
            if each.is_choice_sweep() and len(only := expand_sweep(each)) == 1
            else each
            for each in overrides.values()
        ]


def expand_sweep(override: Override) -> list[str]:
    """Expand an override such as ``seed=0,1`` into one ``key=value`` for each value."""
    if not override.is_sweep_override():
        return [str(override.input_line)]
    return [f"{override.get_key_element()}={each}" for each in override.sweep_string_iterator()]
