"""Measure what is wrong with recordings, and rank it over a folder."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import median
from typing import NamedTuple

from eegdl.errors import listing
from eegdl.recordings.metadata import FileMetadata, Ranges

_USUAL_UV = (1, 1000)
# A wrong unit changes the amplitude a thousandfold, and a bad recording rarely a hundredfold.
_MAX_RATIO = 100
_MAX_NOTES = 12


class Problem(NamedTuple):
    """One kind of fault in one file.

    Attributes
    ----------
    kind
        ``"gaps"``, ``"flat"``, ``"clipped"`` or ``"amplitude"``.
    text
        A description for the user.
    seconds
        The time that it affects in at least one channel.
    """

    kind: str
    text: str
    seconds: float


def problems_of(found: FileMetadata) -> list[Problem]:
    """List the faults of one file."""
    problems = []
    if found.bad:
        # A gap has no length, but spoils the window around it. One second stands for that.
        spans = [(a, b if b > a else a + round(found.sfreq)) for a, b in found.bad]
        text = f"{len(found.bad)} gap(s) or bad stretch(es)"
        problems.append(Problem("gaps", text, _seconds(spans, found)))
    for kind, ranges in (("flat", found.flat), ("clipped", found.clipped)):
        if channels := [name for name, each in ranges.items() if each]:
            seconds = _seconds([span for each in ranges.values() for span in each], found)
            problems.append(Problem(kind, f"{kind} stretches in {listing(channels, 6)}", seconds))
    if not _USUAL_UV[0] <= (size := median(found.std_uv)) <= _USUAL_UV[1]:
        text = f"a standard deviation of {size:.3g} µV is unusual: see data.unit and data.highpass"
        problems.append(Problem("amplitude", text, found.n_times / found.sfreq))
    return problems


def noticed(files: Mapping[str, FileMetadata]) -> list[str]:
    """Sum up the readers' notes over a folder, and name files of an outlying amplitude."""
    names = defaultdict(list)
    for name, found in files.items():
        for note in dict.fromkeys(found.notes):
            names[note].append(name)
    ranked = sorted(names.items(), key=lambda each: -len(each[1]))
    lines = [
        f"In {len(own)} file(s), {note}. First: {own[0]}." for note, own in ranked[:_MAX_NOTES]
    ]
    if len(ranked) > _MAX_NOTES:
        lines.append(
            f"There are {len(ranked) - _MAX_NOTES} more notes. eegdl.info FILE shows a file's."
        )
    sizes = {name: size for name, found in files.items() if (size := median(found.std_uv))}
    usual = median(sizes.values()) if len(sizes) > 2 else 0
    if odd := [
        n for n, size in sizes.items() if usual and max(size / usual, usual / size) > _MAX_RATIO
    ]:
        lines.append(
            f"The amplitude of {listing(odd, 4)} is over {_MAX_RATIO} times off the usual "
            f"{usual:.3g} µV, which a model could recognise: see data.unit."
        )
    return lines


def ranked_problems(files: Mapping[str, FileMetadata]) -> list[str]:
    """Sum up each kind of fault over a folder.

    Parameters
    ----------
    files
        The metadata of each file, by name.

    Returns
    -------
    One description for each kind, with its amount and its worst file. The largest comes first.
    """
    affected: dict[str, dict[str, float]] = defaultdict(dict)
    for name, found in files.items():
        for problem in problems_of(found):
            affected[problem.kind][name] = problem.seconds
    total, lines = sum(each.n_times / each.sfreq for each in files.values()), []
    for kind, seconds in sorted(affected.items(), key=lambda each: -sum(each[1].values())):
        worst, lost = max(seconds, key=seconds.__getitem__), sum(seconds.values())
        amount = f"{lost:,.0f} s" if lost >= 10 else f"{lost:.2g} s"
        what, most = {
            "gaps": (
                f"{sum(len(each.bad) for each in files.values()):,} gap(s) or bad stretch(es)",
                f"{len(files[worst].bad)}",
            ),
            "amplitude": (
                "an unusual amplitude (see data.unit and data.highpass)",
                f"{median(files[worst].std_uv):.3g} µV",
            ),
        }.get(kind, (f"{amount} {kind} ({100 * lost / total:.2g} %)", f"{seconds[worst]:.3g} s"))
        lines.append(f"{what} in {len(seconds)} of {len(files)} files. Worst, with {most}: {worst}")
    return lines


def _seconds(spans: Ranges, found: FileMetadata) -> float:
    """The length of the union of spans that may overlap."""
    covered = end = 0
    for start, stop in sorted(spans):
        stop = min(stop, found.n_times)
        covered, end = covered + max(0, stop - max(start, end)), max(end, stop)
    return covered / found.sfreq
