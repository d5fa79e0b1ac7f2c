"""Short summaries of a file or a folder, for ``eegdl.info``."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from statistics import median
from textwrap import fill
from typing import Any

from eegdl.errors import listing
from eegdl.recordings.folder import Folder, FoundFile
from eegdl.recordings.formats.dates import on_one_day
from eegdl.recordings.formats.file import read_file
from eegdl.recordings.metadata import FileMetadata, problems_of, ranked_problems, read_metadata
from eegdl.recordings.places import RecordingFile, start_time
from eegdl.settings.selections import in_natural_order

_SECONDS_FOR_BLOCKS = 30
_MIN_PEOPLE = {"unseen_subjects": 8, "intruders": 4}
_MAX_ERRORS_SHOWN = 3
_WIDTH = 100


def of_file(folder: Folder) -> dict[str, Any]:
    """Summarize the file that is the folder's root as JSON, without using the cache."""
    entry = RecordingFile(path := folder.root, "")
    found = _chosen(folder, entry, read_metadata(path, folder.hints, use_cache=False))
    return {
        **found.model_dump(include={"sfreq", "channels", "n_times", "std_uv", "ignored"}),
        "seconds": found.n_times / found.sfreq,
        **({} if found.events is None else {"n_events": len(found.events)}),
        **({"markers": in_natural_order(found.markers)} if found.markers else {}),
        "start_time": _as_iso(start_time(entry, found.start_time, path.parent)),
        "n_gaps": len(found.bad),
        "problems": [*found.notes, *(each.text for each in problems_of(found))],
    }


def of_folder(folder: Folder) -> dict[str, Any]:
    """Summarize a folder as JSON. Unreadable files are listed under ``"errors"``."""
    errors: list[str] = []
    if not (found := folder.metadata(errors)):
        return {"layout": folder.layout, "errors": errors}
    copies, problems = folder.copies(found), [*folder.notes]
    found = [(each, _chosen(folder, each, metadata)) for each, metadata in found]
    files, metadata = zip(*found, strict=True)
    names = {
        key: in_natural_order(getattr(f, key) for f in files)
        for key in ("subject", "session", "run")
    }
    channels = Counter(name for each in metadata for name in each.channels)
    rates = sorted({each.sfreq for each in metadata})
    if len(rates) > 1:
        problems.append("The rates differ: set data.sfreq.")
    if rare := [name for name, count in channels.items() if count < len(found)]:
        problems.append(f"Only some files have {listing(rare)}: set data.channels.")
    of_files = [f"{f.path}: {problem.text}" for f, each in found for problem in problems_of(each)]
    seconds = [each.n_times / each.sfreq for each in metadata]
    reasons = _why_unsuitable(found)
    return {
        "layout": folder.layout,
        "n_files": len(found),
        **{f"{key}s": value for key, value in names.items()},
        "sfreq": rates,
        "channels": list(channels),
        "ignored": in_natural_order(name for each in metadata for name in each.ignored),
        "seconds": {"shortest": min(seconds), "longest": max(seconds), "total": sum(seconds)},
        "std_uv": median(value for each in metadata for value in each.std_uv),
        "n_gaps": sum(len(each.bad) for each in metadata),
        "days": _days(found),
        "protocols": [name for name, reason in reasons.items() if not reason],
        "unsuitable": {name: reason for name, reason in reasons.items() if reason},
        "summary": [
            *(f"{len(copies)} duplicate(s). {each}" for each in copies[:1]),
            *ranked_problems({folder.name_of(f): each for f, each in found}),
            *problems,
        ],
        "problems": [*problems, *copies, *of_files],
        "files": [
            {
                "path": folder.name_of(f),
                **dict(zip(("subject", "session", "run"), f.place, strict=True)),
                "n_times": each.n_times,
                "start_time": _as_iso(each.start_time),
                "n_gaps": len(each.bad),
            }
            for f, each in found
        ],
        "errors": errors,
    }


def _chosen(folder: Folder, entry: RecordingFile, found: FileMetadata) -> FileMetadata:
    """Keep ``data.channels``, or refuse them as a run does. An interpolation needs all channels."""
    if not folder.channels or folder.interpolate:
        return found
    recording = found.recording(
        entry.place, folder.name_of(entry), partial(read_file, entry.path, folder.hints)
    )
    return found.of_channels(recording.pick(folder.channels).channels)


def as_text(overview: dict[str, Any]) -> str:
    """Format the result of ``of_file`` or ``of_folder`` for the console."""

    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} {shown(each)}" for key, each in value.items())
        if isinstance(value, list):
            return listing(map(shown, value), 16 if len(str(value[:16])) < _WIDTH else 6) or "none"
        if value is None:
            return "unknown"
        return f"{value:.5g}" if isinstance(value, float) else str(value)

    long = ("problems", "summary", "errors", "unsuitable", "files")
    lines = [f"{key:<10} {shown(value)}" for key, value in overview.items() if key not in long]
    by_reason = defaultdict(list)
    for name, reason in overview.get("unsuitable", {}).items():
        by_reason[reason].append(name)
    lines += [f"not {listing(names)}: {reason}" for reason, names in by_reason.items()]
    lines += [f"problem: {each}" for each in overview.get("summary", overview.get("problems", []))]
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    lines = [fill(each, _WIDTH, subsequent_indent="  ", **options) for each in lines]
    errors = overview.get("errors", [])
    lines += [f"error: {each}" for each in errors[:_MAX_ERRORS_SHOWN]]
    if len(errors) > _MAX_ERRORS_SHOWN:
        lines.append(f"{len(errors)} files cannot be read. --json lists them all.")
    return "\n".join(lines)


def _why_unsuitable(found: Sequence[FoundFile]) -> dict[str, str]:
    """The reason why each protocol does not suit the files, or an empty string if it does."""
    people = in_natural_order(each.subject for each, _ in found)
    lacks = {}
    for kind in ("session", "run"):
        present = {(each.subject, getattr(each, kind)) for each, _ in found}
        names = in_natural_order(name for _, name in present)
        # By default, the first half of the names enrolls and the second half probes.
        sides = names[: (len(names) + 1) // 2], names[(len(names) + 1) // 2 :]
        lacking = [p for p in people if not all(any((p, n) in present for n in s) for s in sides)]
        lacks[kind] = f"there is only one {kind}" * (len(names) < 2)
        if lacking and len(names) > 1:
            lacks[kind] = (
                f"{len(lacking)} of {len(people)} people lack a {kind} to enroll or probe with "
                f"({listing(lacking, 5)}). protocol.skip_incomplete=true leaves them out"
            )
    either = lacks["session" if len({each.session for each, _ in found}) > 1 else "run"]
    shortest = min(each.n_times / each.sfreq for _, each in found)
    too_short = (
        f"it needs {_SECONDS_FOR_BLOCKS} s in every file, and the shortest has {shortest:.3g} s"
    )
    reasons = {
        "cross_session": lacks["session"],
        "cross_run": lacks["run"],
        "unseen_subjects": either,
        "intruders": either,
        "time_blocked": too_short * (shortest < _SECONDS_FOR_BLOCKS),
    }
    for name in reasons:
        if len(people) < (needed := _MIN_PEOPLE.get(name, 2)):
            reasons[name] = f"it needs {needed} people, not {len(people)}"
    return reasons


def _days(found: Sequence[FoundFile]) -> str:
    """Say how many subjects were recorded on more than one day."""
    times = defaultdict(list)
    for each, metadata in found:
        times[each.subject].append(metadata.start_time)
    known = [[t for t in own if t] for own in times.values() if all(own)]
    if not known:
        return "unknown: the files have no dates, or anonymised ones"
    n_returned = sum(not on_one_day(min(own), max(own)) for own in known)
    unknown = f"; {len(times) - len(known)} more lack dates" * (len(known) < len(times))
    return f"{n_returned} of {len(known)} people were recorded on different days{unknown}"


def _as_iso(time: datetime | None) -> str | None:
    return time.isoformat() if time else None
