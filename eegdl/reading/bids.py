"""The tables that BIDS keeps beside a recording, or in a folder above it."""

import csv
import re
from pathlib import Path


def table_of(path: Path, kind: str) -> Path | None:
    """``kind`` is ``"channels"`` or ``"events"``."""
    if not re.search(r"_eeg\.", path.name, re.IGNORECASE):
        return None
    entities = set(path.name.split("_")[:-1])
    # A table higher up applies to all recordings that have its entities.
    tables = (each for folder in path.parents[:4] for each in sorted(folder.glob(f"*{kind}.tsv")))
    return next((each for each in tables if set(each.name.split("_")[:-1]) <= entities), None)


def table_rows(path: Path, kind: str) -> list[dict[str, str]]:
    if not (table := table_of(path, kind)):
        return []
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", restval="n/a"))
