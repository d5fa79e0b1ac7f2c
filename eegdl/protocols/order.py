"""Put sessions or runs in the order in which they should enroll, where their names mislead."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from eegdl.settings.selections import in_natural_order

_ROLES = ("train|enrol|calib", "val|dev", "test|eval|probe")


def enrolling_first(recordings: Sequence[tuple[str, str, datetime | None]]) -> list[str]:
    """Order the names in ``(subject, name, start time)``.

    Names such as ``train`` and ``test`` say their role. Other names without a number follow their
    start times, if everybody's agree. All others keep their natural order.
    """
    times: dict[str, dict[str, datetime]] = defaultdict(dict)
    names = in_natural_order(name for _, name, _ in recordings)
    roles = {
        n: r for n in names for r, x in enumerate(_ROLES) if re.search(f"(?i)(?<![a-z])({x})", n)
    }
    if len(roles) == len(names):
        return sorted(names, key=roles.__getitem__)
    for subject, name, time in recordings:
        if time:
            times[subject][name] = min(time, times[subject].get(name, time))
    complete = (own for own in times.values() if len(own) == len(names))
    orders = {tuple(sorted(names, key=own.__getitem__)) for own in complete}
    is_numbered = all(re.search(r"\d", name) for name in names)
    return list(orders.pop()) if len(orders) == 1 and not is_numbered else names
