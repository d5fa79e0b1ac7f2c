"""The Hydra task function of ``eegdl.train``, which runs locally or on a cluster node."""

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from eegdl.cli.command import import_libraries, print_results
from eegdl.cli.configs import job_settings
from eegdl.cli.hydra_errors import job_folder
from eegdl.progress import briefly


def training_job(config: DictConfig) -> None:
    """Train in the current Hydra job's directory, and print the results."""
    with job_folder() as folder:
        settings = job_settings(config, folder)
        import_libraries()
        from eegdl.runs.training_run import train

        hydra = HydraConfig.get()
        # A sweep has a line for each job. A cluster's job has a log of its own.
        if hydra.mode is RunMode.MULTIRUN and "submitit_folder" not in hydra.launcher:
            with briefly():
                train(settings, folder)
        else:
            print_results(train(settings, folder), folder)
