"""``python -m eegdl.train``: train, enroll, score and report. ``--help`` lists the choices."""

import hydra
from omegaconf import DictConfig

from eegdl.cli.configs import CONF_DIR
from eegdl.cli.hydra_errors import launch
from eegdl.cli.job import training_job


@hydra.main(config_path=str(CONF_DIR), config_name="train", version_base="1.3")
def _job(config: DictConfig) -> None:
    training_job(config)


def main() -> None:
    launch(_job)


if __name__ == "__main__":
    main()
