"""``python -m eegdl.optimize``: rank a matcher's channels and write a list of the best."""

import hydra
from omegaconf import DictConfig

from eegdl.cli.command import import_libraries, print_results
from eegdl.cli.configs import CONF_DIR, plain_settings
from eegdl.cli.hydra_errors import job_folder, launch


@hydra.main(config_path=str(CONF_DIR), config_name="optimize", version_base="1.3")
def _job(config: DictConfig) -> None:
    with job_folder() as folder:
        settings = plain_settings(config, ["search"], folder)
        import_libraries()
        from eegdl.runs.search_run import optimize

        if metrics := optimize(settings, folder):
            print_results(metrics, folder)
            print(f"chosen: {', '.join(metrics['channels'])}")
            print(f"to use them: data.channels={folder / 'channels.json'}")


def main() -> None:
    launch(_job)


if __name__ == "__main__":
    main()
