"""``python -m eegdl.report DIR...``: one leaderboard of all runs under these folders."""

from collections.abc import Sequence
from pathlib import Path

from eegdl.cli.command import friendly_errors, make_parser
from eegdl.files import with_home

_OUTPUT = (
    "a .html file, or a folder for leaderboard.html; the CSV goes beside it "
    "(default: DIR if there is one, and otherwise the current folder)"
)
_EXPORT = "also write each table as LaTeX, Markdown and CSV, and each figure as PDF and SVG"


@friendly_errors()
def main(arguments: Sequence[str] | None = None) -> None:
    description = "Compare runs on one sortable HTML page, and in a CSV."
    parser = make_parser("report", description, "--force")
    parser.add_argument("folders", metavar="DIR", nargs="+", type=with_home, help="runs or sweeps")
    parser.add_argument("-o", "--output", type=with_home, help=_OUTPUT)
    parser.add_argument("--export", type=with_home, metavar="OUT", help=_EXPORT)
    parsed = parser.parse_args(arguments)
    default = parsed.folders[0] if len(parsed.folders) == 1 else Path()
    output = (parsed.output or default).resolve()
    page = output.with_suffix(".html") if output.suffix == ".csv" else output
    if page.suffix not in (".html", ".htm"):
        page /= "leaderboard.html"
    from eegdl.reports.leaderboard.page import write_leaderboard

    print(write_leaderboard(parsed.folders, page, parsed.export, parsed.force))


if __name__ == "__main__":
    main()
