"""``python -m eegdl.train``: train, enroll, score and report. ``--help`` lists the choices."""

import hydra
from omegaconf import DictConfig

from eegdl.cli.errors import launch
from eegdl.cli.output import announce, job_folder
from eegdl.cli.settings import CONF_DIR, plain_settings


@hydra.main(config_path=str(CONF_DIR), config_name="train", version_base="1.3")
def _job(config: DictConfig) -> None:
    with job_folder() as folder:
        settings = plain_settings(config)
        from eegdl.runs.training_run import train

        announce(train(settings, folder), folder)


def main() -> None:
    launch(_job)


if __name__ == "__main__":
    main()
