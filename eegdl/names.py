"""How users name subjects, sessions, runs and folds: ``7``, ``1-20`` or ``[1,2,5-9]``."""

import re
from collections.abc import Iterable, Sequence

from eegdl.errors import InputError, listing

Names = int | str | list[int | str]

_RANGE = re.compile(r"(\d{1,5})-(\d{1,5})")


def parse_names(selection: Names, key: str) -> list[str]:
    """Expand ranges and drop repeats, keeping the order. ``key`` is the setting, for messages."""
    parts = selection if isinstance(selection, list) else str(selection).split(",")
    names: list[str] = []
    for part in (str(part).strip() for part in parts):
        if match := _RANGE.fullmatch(part):
            first, last = int(match[1]), int(match[2])
            if first > last:
                raise InputError(f"{key}: the range {part} runs backwards. Write {last}-{first}.")
            names += map(str, range(first, last + 1))
        elif part:
            names.append(part)
    if not names:
        raise InputError(f"{key} is empty. Name at least one, as in {key}=1-3, or set it to null.")
    return list(dict.fromkeys(names))


def select_names(selection: Names | None, available: Sequence[str], key: str) -> list[str]:
    """The selected names in the order of ``available``; ``None`` selects them all."""
    if selection is None:
        return list(available)
    wanted = parse_names(selection, key)
    if missing := [name for name in wanted if name not in available]:
        raise InputError(
            f"{key} asks for {listing(missing)}, but the choices are {listing(available, 14)}.\n"
            f"Correct {key}."
        )
    return [name for name in available if name in wanted]


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Distinct names, with 2 before 10."""

    def key(name: str) -> list[str | int]:
        return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", name))]

    return sorted(dict.fromkeys(names), key=key)
