"""The Hydra task function of ``eegdl.train``, which runs locally or on a cluster node."""

from omegaconf import DictConfig

from eegdl.cli.command import import_libraries, print_results
from eegdl.cli.configs import job_settings
from eegdl.cli.hydra_errors import job_folder


def training_job(config: DictConfig) -> None:
    """Train in the current Hydra job's directory, and print the results."""
    with job_folder() as folder:
        settings = job_settings(config, folder)
        import_libraries()
        from eegdl.runs.training_run import train

        print_results(train(settings, folder), folder)
