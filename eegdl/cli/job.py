"""The Hydra task function of ``eegdl.train``, which runs locally or on a cluster node."""

from omegaconf import DictConfig

from eegdl.cli.configs import job_settings
from eegdl.cli.libraries import import_libraries
from eegdl.cli.output import job_folder, print_results


def training_job(config: DictConfig) -> None:
    """Train in the current Hydra job's directory, and print the results."""
    with job_folder() as folder:
        settings = job_settings(config, folder)
        import_libraries()
        from eegdl.runs.training_run import train

        print_results(train(settings, folder), folder)
