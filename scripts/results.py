"""Measure the tables of the manual. With no TABLE, run the benchmarks and their controls.

Each table is written to docs/results/tables/NAME.csv. Where a page has a table between
`<!-- NAME -->` and `<!-- end -->`, the rows and columns that it shows are updated too.
Finished runs are not repeated, and an interrupted one is resumed. Start in the project's folder.
"""

import argparse
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from common import PROJECT, markdown_table
from tables import benchmarks, cubecode, intervals, login, montages, one_class, papers, studies
from tables.base import Runs, read_csv, write_csv

from eegdl.cli.configs import choices
from eegdl.files import write_text

DOCS = PROJECT / "docs"
MODULES = benchmarks, studies, montages, intervals, login, cubecode, papers, one_class
TABLES = {name: table for module in MODULES for name, table in module.TABLES.items()}


def csv_path(name: str) -> Path:
    return DOCS / "results/tables" / f"{name}.csv"


def excerpt(header: Sequence[str], rows: list, shown: str) -> tuple[list, list]:
    """The columns that a Markdown table has, and the rows that its first column names."""
    (names, _, *lines) = (re.split(r" ?\| ?", line)[1:-1] for line in shown.splitlines())
    columns, keys = [header.index(name) for name in names], {line[0] for line in lines}
    return names, [[row[n] for n in columns] for row in rows if str(row[columns[0]]) in keys]


def publish(name: str, header: Sequence[str], rows: list, view: Callable | None = None) -> None:
    """Write a table's CSV file, and replace what the pages show with ``view(shown)``."""
    write_csv(csv_path(name), [header, *rows])
    view = view or partial(excerpt, header, rows)
    for page in DOCS.rglob("*.md"):
        before, marker, rest = page.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
        if marker:
            shown, end, after = rest.partition("<!-- end -->")
            write_text(page, f"{before}{marker}{markdown_table(*view(shown))}\n{end}{after}")
    print(f"Wrote {csv_path(name)}", flush=True)


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    names = ["benchmarks", *TABLES]
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"Tables: {', '.join(names)}.")
    add = parser.add_argument
    add("root", type=Path, metavar="DIR", help="holds the four cohorts, anywhere under it")
    add("tables", nargs="*", metavar="TABLE", default=["benchmarks"], help="see below")
    for option, allowed in {
        "--models": choices("model"),
        "--benchmarks": [*benchmarks.BENCHMARKS, "eegmmidb_tasks"],
    }.items():
        add(option, nargs="+", choices=allowed, metavar="NAME", help="update only these rows")
    add("--folder", type=Path, default=Path("outputs/results"), help="where the runs are kept")
    add("--again", action="store_true", help="delete the selected runs, and repeat them")
    options = parser.parse_intermixed_args(arguments)
    if unknown := {*options.tables} - {*names}:
        parser.error(f"there is no table {', '.join(sorted(unknown))}. See --help.")
    if (options.models or options.benchmarks) and options.tables != ["benchmarks"]:
        parser.error("--models and --benchmarks select only rows of the table benchmarks.")
    if not options.root.is_dir():
        parser.error(f"{options.root} is not a folder.")
    return options


def main(arguments: Sequence[str] | None = None) -> None:
    options = parse(arguments)
    runs = Runs(options.root, options.folder, options.again)
    for name in options.tables:
        if name in TABLES:
            publish(name, *TABLES[name](runs))
            continue
        rows = benchmarks.measure(
            runs,
            options.models or benchmarks.MODELS,
            options.benchmarks or benchmarks.BENCHMARKS,
            old=read_csv(csv_path(name))[1:] if csv_path(name).exists() else [],
        )
        publish(name, benchmarks.HEADER, rows, lambda _, rows=rows: benchmarks.overview(rows))


if __name__ == "__main__":
    main()
