"""Match file paths against a pattern such as ``{subject}_{run}``, and propose such a pattern."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from eegdl.errors import InputError
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.kinds import ENDINGS
from eegdl.recordings.recording_file import FIELDS, RecordingFile

# The words that often come before a field's value in a file name.
_LABELS = {
    "subject": "sub|subj|subject|s|p|participant|person|user|id",
    "session": "ses|sess|session|day|visit",
    "run": "run|r|trial|block|rec",
}
_CONDITION = re.compile(
    r"(?i)(train|test|val|rest|relax|task|base|eyes|open|close|before|after|enrol).*|e[oc]|pre|post"
)
_DIGIT_EDGE = r"(?:(?<=\d)(?=\D)|(?<=\D)(?=\d))"


def by_pattern(paths: Sequence[Path], root: Path, pattern: str) -> list[RecordingFile]:
    """Assign files to subjects, sessions and runs.

    Parameters
    ----------
    paths
        The files. Those that do not match are left out.
    root
        The folder that the pattern is relative to.
    pattern
        Such as ``{subject}_{task}_{session}_{run}``.

    Returns
    -------
    The files that match.
    """
    # Two fields without a separator, as in anna1, meet where letters and digits do.
    if not (files := matching(paths, root, expression := _expression(pattern, _DIGIT_EDGE))):
        files = matching(paths, root, expression := _expression(pattern, ""))
    # The pattern is ambiguous if lazy and greedy matching give different subjects.
    greedy = matching(paths, root, expression.replace("+?", "+"))
    for one, other in zip(files, greedy, strict=True):
        if one.subject != other.subject:
            raise InputError(
                f"data.pattern is ambiguous for {one.path.name}: the subject may be "
                f"{one.subject} or {other.subject}.\nRename it, or list the files in data.manifest."
            )
    return files


def matching(paths: Sequence[Path], root: Path, expression: str) -> list[RecordingFile]:
    """Like ``by_pattern``, for a regular expression with named groups."""
    matches = (
        (p, re.fullmatch(expression, p.relative_to(root).as_posix(), re.IGNORECASE)) for p in paths
    )
    return [RecordingFile.from_fields(p, match.groupdict()) for p, match in matches if match]


def propose_pattern(names: Sequence[str]) -> str | None:
    """Guess the pattern of file names. It is only a proposal: names do not prove what they mean.

    Parameters
    ----------
    names
        File names without their endings.

    Returns
    -------
    A pattern in which the parts that vary are fields, or ``None`` if the names have no such form.
    """
    split = [re.findall(r"\d+|[^\W\d_]+|[\W_]+", name) for name in names]

    def form(parts: list[str]) -> tuple[str, ...]:
        return tuple("0" if p.isdecimal() else "a" if p.isalpha() else p for p in parts)

    usual = Counter(map(form, split)).most_common(1)[0][0] if split else ()
    columns = list(zip(*(parts for parts in split if form(parts) == usual), strict=True))
    pieces = [values[0] for values in columns]
    varying = [n for n, values in enumerate(columns) if len(set(values)) > 1]
    if not 1 <= len(varying) <= len(_LABELS):
        return None
    fields = {
        field: n
        for field, words in _LABELS.items()
        for n in varying
        if re.search(rf"(?i)(?<![a-z])({words})[-_ ]?$", "".join(pieces[:n]))
    }
    for n in (n for n in varying if all(map(dates.in_text, columns[n])) and len(varying) > 1):
        fields.setdefault("session", n)
    # Without a label, the subject is a name or the part with the most values. The last is the run.
    rest = [n for n in varying if n not in fields.values()]
    for field in ("subject", "run", "session"):
        if rest and field not in fields:
            most_varied = max(rest, key=lambda n: (_are_names(columns[n]), len(set(columns[n]))))
            rest.remove(fields.setdefault(field, most_varied if field == "subject" else rest[-1]))
    for field, position in fields.items():
        pieces[position] = f"{{{field}}}"
    return "".join(pieces) if "subject" in fields and not rest else None


def _are_names(values: Sequence[str]) -> bool:
    return all(each.isalpha() and len(each) > 1 for each in values) and not any(
        map(_CONDITION.fullmatch, values)
    )


def _expression(pattern: str, between_fields: str) -> str:
    """Translate a pattern like ``{subject}_{run}`` to a regular expression for relative paths."""
    pieces, seen = re.split(r"\{(\w*)\}", pattern), set()
    if "subject" not in pieces[1::2]:
        raise InputError(
            f"data.pattern={pattern} has no {{subject}}.\n"
            "Write it like {subject}_{task}_{session}_{run}."
        )
    expression = "(.*/)?"
    for position, piece in enumerate(pieces):
        if not piece and position % 2 == 0 and 0 < position < len(pieces) - 1:
            expression += between_fields
        elif position % 2 == 0:
            expression += re.escape(piece).replace(r"\*", "[^/]*")
        elif piece in seen:
            expression += f"(?P={piece})"
        elif piece in FIELDS:
            seen.add(piece)
            expression += f"(?P<{piece}>[^/]+?)"
        else:
            expression += "[^/]+?"
    return expression + ("" if pattern.lower().endswith(ENDINGS) else r"\.\w+(\.gz|\.zip)?")
