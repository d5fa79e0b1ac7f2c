"""``python -m eegdl.report DIR...``: one leaderboard of all runs under these folders."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from eegdl.cli.errors import friendly_errors
from eegdl.cli.options import add_force_option
from eegdl.files import with_home


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command on ``arguments``, or by default on ``sys.argv``."""
    parser = argparse.ArgumentParser(
        prog="eegdl report",
        description="Compare runs on one sortable HTML page, and in a CSV.",
    )
    parser.add_argument("folders", metavar="DIR", nargs="+", type=Path, help="runs or sweeps")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help="a .html file, or a folder for leaderboard.html; the CSV goes beside it "
        "(default: DIR if there is one, and otherwise the current folder)",
    )
    parser.add_argument(
        "--export",
        type=with_home,
        metavar="OUT",
        help="also write each table as LaTeX, Markdown and CSV, and each figure as PDF and SVG",
    )
    add_force_option(parser)
    parsed = parser.parse_args(arguments)
    folders = [with_home(folder) for folder in parsed.folders]
    output = with_home(parsed.output or (folders[0] if len(folders) == 1 else Path())).resolve()
    page = output.with_suffix(".html") if output.suffix == ".csv" else output
    if page.suffix not in (".html", ".htm"):
        page /= "leaderboard.html"
    with friendly_errors():
        from eegdl.reports.leaderboard.page import write_leaderboard

        summary = write_leaderboard(folders, page, parsed.export, parsed.force)
    print(summary)


if __name__ == "__main__":
    main()
