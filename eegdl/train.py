"""``python -m eegdl.train``: train, enroll, score and report. ``--help`` lists the choices."""

import sys
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from eegdl.cli.errors import friendly_errors
from eegdl.cli.output import announce, removed_if_empty
from eegdl.cli.settings import CONF_DIR, plain_settings, quote_paths


@hydra.main(config_path=str(CONF_DIR), config_name="train", version_base="1.3")
def _job(config: DictConfig) -> None:
    folder = Path(HydraConfig.get().runtime.output_dir)
    with removed_if_empty(folder):
        settings = plain_settings(config)
        from eegdl.runs.training_run import train

        announce(train(settings, folder), folder)


def main() -> None:
    sys.argv[1:] = quote_paths(sys.argv[1:])
    with friendly_errors():
        _job()


if __name__ == "__main__":
    main()
