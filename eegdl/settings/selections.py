"""Parse selections of subjects, sessions, runs and folds: ``7``, ``1-20`` or ``[1,2,5-9]``."""

import json
import re
import shlex
from collections.abc import Iterable, Sequence

from eegdl.errors import InputError, listing

Names = int | str | list[int | str]

_RANGE = re.compile(r"(\d{1,5})-(\d{1,5})")
_PLAIN_NUMBER = re.compile(r"0|[1-9]\d{0,3}")
# What Hydra reads as it is written, without quotes.
_BARE = re.compile(r"\d+(-\d+)?|(?!(?i:null|true|false|inf|nan)$)[A-Za-z][\w-]*", re.ASCII)


def parse_names(selection: Names, key: str) -> list[str]:
    """Expand names and inclusive ranges, in a list or between commas, into distinct names."""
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
    """Select from ``available``, in its order. ``None`` selects all.

    A name without an exact match is matched by ``is_meant``. One without any raises ``InputError``.
    """
    if selection is None:
        return list(available)
    # An available name is taken literally, even if it looks like a range or a list.
    parts = selection if isinstance(selection, list) else [selection]
    wanted = {str(part): [str(part)] for part in parts if str(part) in available}
    rest = [part for part in parts if str(part) not in available]
    if rest or not wanted:
        for name in parse_names(rest if isinstance(selection, list) else selection, key):
            matches = (each for each in available if is_meant(each, [name]))
            wanted[name] = [name] if name in available else list(matches)
    if missing := [name for name, found in wanted.items() if not found]:
        raise InputError(
            f"{key} asks for {listing(missing)}, but the choices are {listing(available, 14)}.\n"
            f"Correct {key}."
        )
    chosen = {name for found in wanted.values() for name in found}
    return [name for name in available if name in chosen]


def as_setting(key: str, names: Iterable[str]) -> str:
    """Write names as an argument for the shell, such as ``'data.exclude=[3,7-9]'``."""
    spans: list[list[str]] = []
    for name in names:
        last = spans[-1][-1] if spans else ""
        if _PLAIN_NUMBER.fullmatch(last) and name == str(int(last) + 1):
            spans[-1].append(name)
        else:
            spans.append([name])
    parts = [each for s in spans for each in (s if len(s) < 3 else [f"{s[0]}-{s[-1]}"])]
    quoted = (p if _BARE.fullmatch(p) else json.dumps(p, ensure_ascii=False) for p in parts)
    return shlex.quote(f"{key}=[{','.join(quoted)}]")


def is_meant(name: str, wanted: Iterable[int | str]) -> bool:
    """Whether a name in the data matches a wanted one, ignoring prefixes and leading zeros.

    For example, ``1`` matches ``01``, ``ses-01`` and ``S1``; ``ses-01`` matches the BIDS label
    ``01``; and ``rest`` matches ``rest-2``.
    """
    number = re.fullmatch(r"\D*(\d{1,9})", name)
    for each in (re.sub("^(sub|ses|run|task)-", "", str(each)) for each in wanted):
        if (
            name == each
            or (name.partition("-")[2] == each and name[:4] in ("sub-", "ses-", "run-"))
            or (name.startswith(f"{each}-") and not each.isdecimal())
        ):
            return True
        if number and each.isdecimal() and int(number[1]) == int(each):
            return True
    return False


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Sort the distinct names so that 2 comes before 10, and a date like 28.02.2024 by its year."""

    def key(name: str) -> list[str | int]:
        if "." in name:
            name = re.sub(r"(?<![\d.])(\d\d?)\.(\d\d?)\.((?:19|20)\d\d)(?!\d)", r"\3-\2-\1", name)
        return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", name))]

    return sorted(dict.fromkeys(names), key=key)
