"""Dates and times in headers, clocks, tables and names. Anonymised ones count as unknown.

The times have no time zone, since few files state one.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta

# Anonymisers write 1970, 1985 (EDF's earliest year), or for BIDS 1925 or earlier.
_FIRST_REAL_YEAR = 1986
# MNE's anonymiser and several recorders without a clock write this date.
_PLACEHOLDER_DAY = (2000, 1, 1)
_UNIX_EPOCH, _SPREADSHEET_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)
# Files rarely state their time zone, and a visit may pass midnight, so the date is not enough.
_SAME_DAY = timedelta(hours=12)
_YEAR_FIRST = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_./]?)([01]\d)\2([0-3]\d)(?=\D|$|\d{6}(?!\d))")
_MONTHS = "january february march april may june july august september october november december"
_SHORT_MONTHS = [name[:3] for name in _MONTHS.split()]
_MONTH = rf"(?<![a-z])({'|'.join(f'{x}|{x[:3]}' for x in _MONTHS.split())}|sept)\.?"
_YEAR = r"((?:19|20)?\d\d)(?![\d:])"
_NUMERIC = re.compile(rf"(?<!\d)(?<!\d[-_./])(\d\d?)([-_./])(\d\d?)\2{_YEAR}")
_DAY_FIRST = re.compile(
    rf"(?<!\d)(\d\d?)(?:\.|st|nd|rd|th)?[-_ /]?{_MONTH},?[-_ /]?{_YEAR}", re.IGNORECASE
)
_MONTH_FIRST = re.compile(rf"{_MONTH}[-_ ](\d\d?)(?:st|nd|rd|th)?,?[-_ ]{_YEAR}", re.IGNORECASE)
_SERIAL = re.compile(r"4\d{4}([.,]\d+)?")  # A spreadsheet's count of days
_TIME_OF_DAY = re.compile(
    r"[-_.T ]{0,3}(?:(\d\d?)[-_.:h](\d\d)(?:[-_.:m](\d\d))?|(\d\d)(\d\d)(\d\d)?)(?!\d)"
    r"(?:[.,]\d+)?\s*([AaPp](?=\.?[Mm]))?"
)


def in_text(text: str) -> datetime | None:
    """Find a date and its time of day, as in ``data_2024-03-01-09.30.00.csv``.

    Returns ``None`` without a real date, or for an ambiguous one such as ``01/02/2024``. With dots,
    the day comes first. A date alone gives midnight.
    """
    ways = [] if _YEAR_FIRST.search(text) else readings({text})
    found = _YEAR_FIRST.search(ways[0][text] if len(ways) == 1 else text)
    # With a year of two digits, 10.05.12 may as well be a time of day.
    if not found or found[1] not in text:
        return None
    year, month, day = map(int, found.group(1, 3, 4))
    try:
        return _if_real(datetime(year, month, day) + _time_of_day(found.string[found.end() :]))
    except ValueError:
        return None


def of_column(cells: set[str]) -> dict[str, str]:
    """Rewrite a table's dates with the year first. One may show the order for those like it."""
    alike, rewritten = defaultdict(set), {cell: cell for cell in cells}
    for cell in (cell for cell in cells if not _YEAR_FIRST.search(cell)):
        alike[re.sub("[^./-]", "", cell)[:1]].add(cell)
    for own in alike.values():
        # If numbers of two digits differ in the last place, the year may come first.
        years = {found[4] for found in map(_NUMERIC.search, own) if found and len(found[4]) == 2}
        if len(years) < 2 and len(ways := readings(own)) == 1:
            rewritten |= ways[0]
    for cell in filter(_SERIAL.fullmatch, cells):
        seconds = round(86_400 * float(cell.replace(",", ".")))
        rewritten[cell] = str(_SPREADSHEET_EPOCH + timedelta(seconds=seconds))
    return rewritten


def readings(names: set[str]) -> list[dict[str, str]]:
    """The distinct ways to rewrite all names' dates: with the day first, or with the month."""
    found: list[dict[str, str]] = []
    # With dots, the day comes first wherever that is possible.
    has_dots = any((each := _NUMERIC.search(name)) and each[2] == "." for name in names)
    for is_day_first in (True, False):
        try:
            reading = {name: _year_first(name, is_day_first) for name in names}
        except ValueError:
            continue
        if reading not in found and not (has_dots and found):
            found.append(reading)
    return found


def _year_first(name: str, is_day_first: bool) -> str:
    if found := _DAY_FIRST.search(name):
        day, month, year = found.groups()
    elif found := _MONTH_FIRST.search(name):
        month, day, year = found.groups()
    # Elsewhere, 01_02_03 is more likely three numbers, or has its year first.
    elif (found := _NUMERIC.search(name)) and (len(found[4]) == 4 or found[2] in "./"):
        day, month, year = found.group(1, 3, 4) if is_day_first else found.group(3, 1, 4)
    else:
        return name
    number = int(month) if month.isdecimal() else _SHORT_MONTHS.index(month[:3].lower()) + 1
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    return f"{name[: found.start()]}{date(full_year, number, int(day))}{name[found.end() :]}"


def in_header(time: datetime | None) -> datetime | None:
    """Return a header's time without its zone, or ``None`` if it looks anonymised."""
    if time is None or (time.month, time.day, time.hour, time.minute) == (1, 1, 0, 0):
        return None
    return _if_real(time.replace(tzinfo=None))


def on_clock(first: float, last: float, seconds: float) -> datetime | None:
    """The start of a clock in Unix time (UTC) or spreadsheet days. ``None`` for any other clock.

    Its unit follows from the ``seconds`` of signal between the ``first`` and ``last`` timestamp.
    """
    for unit in (86_400, 1, 1e-3, 1e-6, 1e-9):
        # Gaps make the clock's span longer than the signal.
        if 0.5 * seconds < (last - first) * unit < 100 * seconds and 1e9 < first * unit < 5e9:
            epoch = _SPREADSHEET_EPOCH if unit > 1 else _UNIX_EPOCH
            return _if_real(epoch + timedelta(seconds=first * unit))
    return None


def is_date_only(time: datetime) -> bool:
    """Whether a time is midnight, which stands for an unknown time of day."""
    return time == datetime(time.year, time.month, time.day)


def on_one_day(first: datetime, second: datetime) -> bool:
    """Whether two times have the same date, or are under 12 hours apart."""
    return first.date() == second.date() or abs(first - second) < _SAME_DAY


def _time_of_day(text: str) -> timedelta:
    if not (found := _TIME_OF_DAY.match(text)):
        return timedelta()
    hours, minutes, seconds = (int(found[n] or found[n + 3] or 0) for n in (1, 2, 3))
    if hours > 23 or max(minutes, seconds) > 59:
        return timedelta()
    if found[7]:
        hours = hours % 12 + 12 * (found[7] in "Pp")
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _if_real(time: datetime) -> datetime | None:
    is_possible = _FIRST_REAL_YEAR <= time.year <= datetime.now(UTC).year + 1
    is_placeholder = (time.year, time.month, time.day) == _PLACEHOLDER_DAY
    return time.replace(microsecond=0) if is_possible and not is_placeholder else None


def without_placeholders(
    subjects: Sequence[str], times: Sequence[datetime | None]
) -> list[datetime | None]:
    """Replace a time with ``None`` if several headers share it, and their subjects have no other.

    Such a time is an anonymiser's or an exporter's: all of EEGMMIDB starts at the same minute.
    """
    owners, own_times = defaultdict(list), defaultdict(set)
    for subject, time in zip(subjects, times, strict=True):
        owners[time].append(subject)
        own_times[subject].add(time)
    placeholders = {
        time
        for time, names in owners.items()
        if len(names) > 1 and all(own_times[name] <= {time, None} for name in names)
    }
    return [None if time in placeholders else time for time in times]
