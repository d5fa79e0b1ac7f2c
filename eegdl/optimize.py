"""``python -m eegdl.optimize``: rank a matcher's channels and write a list of the best."""

import hydra
from omegaconf import DictConfig

from eegdl.cli.configs import CONF_DIR, plain_settings
from eegdl.cli.hydra_errors import launch
from eegdl.cli.libraries import import_libraries
from eegdl.cli.output import job_folder, print_results


@hydra.main(config_path=str(CONF_DIR), config_name="optimize", version_base="1.3")
def _job(config: DictConfig) -> None:
    with job_folder() as folder:
        settings = plain_settings(config, ["search"], folder)
        import_libraries()
        from eegdl.runs.search_run import optimize

        if not (metrics := optimize(settings, folder)):
            return
        print_results(metrics, folder)
        print(f"chosen: {', '.join(metrics['channels'])}")
        print(f"to use them: data.channels={folder / 'channels.json'}")


def main() -> None:
    """Run the command on ``sys.argv``."""
    launch(_job)


if __name__ == "__main__":
    main()
