"""Find the rate and the gaps from packet counters, and rounded, late or bursty timestamps."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import require_rate

# A Ganglion numbers its compressed packets from 101 to 200, after an uncompressed packet 0.
_GANGLION_OFFSET = 100
_MAX_IRREGULAR = 0.3
_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048]
)
_SECONDS_IN = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "millis": 1e-3}
_SECONDS_IN |= {"milliseconds": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9}
_SECONDS_IN |= {"min": 60, "minutes": 60, "h": 3600, "hours": 3600}
_MIN_ROWS_IN_A_SECOND = 50
_DAY = 86_400
# In Hz. Rows that come faster than this, between pauses, are a burst from a wireless device.
_FASTEST_HEADSET = 2100
_SHORT_SECONDS = 30
_CATCH_UP_SECONDS = 10
# Enough samples to span several of a wireless device's bursts.
_NEIGHBOURS = 256


class Counter(NamedTuple):
    """What a packet counter shows. It cannot show a loss of whole cycles."""

    gaps: list[int]  # The samples that follow skipped counts
    cycle: int  # Samples between wrap-arounds. 0 if it never wraps: it may then be a row number.
    n_lost: int  # Samples


def read_counter(values: np.ndarray) -> Counter | None:
    """Find the gaps in a counter that may wrap around, count in twos, or repeat within a packet.

    A NaN counts as a gap. Returns ``None`` if the values are no counter.
    """
    rows = np.flatnonzero(np.isfinite(values))
    if len(rows) < max(2, 0.9 * len(values)):
        return None
    counts = values[rows]
    is_compressed = (counts > _GANGLION_OFFSET) & (counts <= 2 * _GANGLION_OFFSET)
    if (is_compressed | (counts == 0)).all() and (np.diff(counts) == 0).mean() > 0.4:
        counts = counts - _GANGLION_OFFSET * is_compressed
    steps = np.diff(counts)
    if (steps > 0).mean() < 0.03:
        return None
    usual = np.quantile(steps[steps > 0], 0.5, method="lower")
    is_gap, wraps = steps > 1.5 * usual, np.flatnonzero(steps < 0)
    before, after = counts[wraps], counts[wraps + 1]
    if len(wraps) >= 3:
        # The usual ends of a cycle, since a first row or a damaged one may lie outside them.
        top, bottom = np.quantile(before, 0.75), np.quantile(after, 0.25)
        is_gap[wraps] = abs(top - before) + abs(after - bottom) >= usual
    else:
        top, bottom = counts.max(), counts.min()
        is_gap[wraps] = (before < top - usual) | (after > bottom + usual)
    if is_gap.mean() > _MAX_IRREGULAR:
        return None
    cycle = round((1 + (top - bottom) / usual) / (steps != 0).mean()) if len(wraps) else 0
    n_skipped = (steps[is_gap] % (top - bottom + usual) / usual - 1).clip(0).sum()
    return Counter(rows[1:][is_gap].tolist(), cycle, round(n_skipped / (steps != 0).mean()))


def in_seconds(times: np.ndarray, unit: str, rate: float | None) -> np.ndarray | None:
    """Seconds since the first timestamp, or ``None`` if ``unit`` is unknown and not inferable."""
    if factor := _SECONDS_IN.get(unit.lower()):
        return (times - times[0]) * factor
    size = abs(times[0])
    for factor in (1, 1e-3, 1e-6, 1e-9):
        if 5e8 < size * factor < 5e9:  # Unix time
            return (times - times[0]) * factor
    period = _period(times)
    if 3e4 < size < 6e4 and 0 < period < 1e-6:  # Spreadsheet dates, in days
        return (times - times[0]) * _DAY
    if rate:
        # Bursts make the typical step too short, and leave the mean step right.
        for step, tolerance in ((period, 0.1), (np.ptp(times) / len(times), 0.3)):
            for factor in (1, 1e-3, 1e-6, 1 / rate):
                if abs(step * factor * rate - 1) < tolerance:
                    return (times - times[0]) * factor
    if period < 0.2:
        return times - times[0]
    # A step of 1 per row is ambiguous: it may count samples, seconds or milliseconds.
    if period <= 32 and abs(period - 1) > 0.01:
        return (times - times[0]) / 1000
    return None


class Timing(NamedTuple):
    """The rate in Hz, the indices of the samples that follow a gap, and remarks for the user."""

    sfreq: float
    gaps: list[int]
    notes: list[str]


def rate_and_gaps(
    seconds: np.ndarray,
    stated: float | None,
    path: Path,
    is_users: bool = False,
    counter: Counter | None = None,
) -> Timing:
    """Estimate the rate and the gaps from timestamps. Raise ``InputError`` on a conflict.

    A ``stated`` rate is never changed, and the user's overrides a clock that runs fast or slow. A
    ``counter`` that wraps is the device's own, and takes precedence over the clock.
    """
    lost, clock = counter.gaps if counter else [], _with_bursts_as_ticks(seconds, stated)
    if (period := _period(clock)) <= 0:
        if stated:
            return Timing(stated, lost, [])
        raise InputError(
            f"The timestamps of {path} do not advance.\nSet data.file_sfreq to its rate in Hz."
        )
    jumps = _beyond_jitter(clock, _gaps(clock, period))
    measured, uncertainty = _measured_rate(clock, period, sorted({*jumps, *lost}))
    stated = stated or _back_filled_rate(clock, measured)
    rate, notes = stated or _rounded_rate(clock, measured, uncertainty, path), []
    if not (counter and counter.cycle) and (nominal := _rate_of_packets(clock, measured, stated)):
        jumps = _lost_packets(clock, nominal)
        note = f"packets were lost, and those that arrived give {nominal:g} Hz (data.file_sfreq)"
        return Timing(nominal, sorted({*jumps, *lost}), [note])
    if not stated and (other := _rival_rate(clock, rate, measured, uncertainty)):
        raise InputError(
            f"The timestamps of {path} are too uneven to tell {rate:g} Hz from {other:g} Hz.\n"
            "Set data.file_sfreq to its rate, and remove any rows of other sensors."
        )
    if max(measured / rate, rate / measured) > (1.6 if is_users else 1.1) + 3 * uncertainty:
        # In a short file, arrival times are too noisy to refuse a rate. An even clock is trusted.
        shows_arrivals = bool(counter and counter.cycle) or not _is_even(clock)
        is_short = max(len(clock) / rate, np.ptp(clock)) < _SHORT_SECONDS
        if not (is_short or is_users) or (not shows_arrivals and measured < _FASTEST_HEADSET):
            require_rate(measured, path)
            raise InputError(
                f"{path} should have {rate:g} Hz, and its timestamps give {measured:.4g} Hz.\n"
                "Set data.file_sfreq to the right rate, or remove the timestamps if they are wrong."
            )
        jumps, notes = [], [f"the stated {rate:g} Hz is used, although the timestamps disagree"]
    elif counter and counter.cycle:
        jumps = _lost_cycles(seconds, rate, counter)
    return Timing(rate, sorted({*jumps, *lost}), notes)


def confirmed_gaps(seconds: np.ndarray, gaps: list[int]) -> list[int]:
    """Drop the gaps if they are many, and an even clock shows that no sample is missing there."""
    steps, at = np.diff(seconds), np.array(gaps, dtype=int)
    if len(gaps) < len(seconds) / 100 or not _is_even(seconds) or (at >= len(seconds)).any():
        return gaps
    return at[abs(steps[at - 1] / np.median(steps) - 1) > 0.5].tolist()


def _measured_rate(seconds: np.ndarray, period: float, gaps: list[int]) -> tuple[float, float]:
    """The rate in Hz between the gaps, and its relative uncertainty."""
    ticks = _ticks(seconds)
    # A coarse clock's first row after a gap may lie anywhere within its tick.
    ticks = np.setdiff1d(ticks, gaps) if len(ticks) < len(seconds) else ticks
    parts = [each for each in np.split(ticks, np.searchsorted(ticks, gaps)) if len(each) > 1]
    if not parts:
        return 1 / period, 0.0
    if len(seconds) > _MIN_ROWS_IN_A_SECOND * len(ticks):
        n_rows = np.concatenate([np.diff(each) for each in parts])
        spans = np.concatenate([np.diff(seconds[each]) for each in parts])
        # Ticks with few rows have either lost some, and the typical tick gives the rate, or got
        # them late, and the mean gives it. Overfull ticks, or a usual mean rate, show lateness.
        mean, typical = n_rows.sum() / spans.sum(), 1 / period
        off_mean, off_typical = (abs(_USUAL_RATES / each - 1).min() for each in (mean, typical))
        is_late = np.quantile(n_rows / spans, 0.9, method="higher") > 1.01 * typical
        if off_mean < off_typical or (is_late and (off_typical > 0.002 or off_mean < 0.005)):
            return mean, 2 * n_rows.std() / n_rows.sum()
        return typical, 0.0
    rows = np.concatenate([each - each.mean() for each in parts])
    times = np.concatenate([seconds[each] - seconds[each].mean() for each in parts])
    if (slope := rows @ times / max(rows @ rows, 1e-9)) <= 0:
        return 1 / period, 0.0
    return 1 / slope, 4 * (times - slope * rows).std() / max(np.ptp(times), 1e-9)


def _beyond_jitter(seconds: np.ndarray, jumps: list[int]) -> list[int]:
    """Drop the jumps that come from chunks stamped early or late, which lose no samples."""
    usual = np.median(steps := np.diff(seconds))
    early = usual - steps[steps < 0]
    if len(early) < 3 or usual <= 0 or np.isclose(steps, usual, rtol=0.01, atol=0).mean() < 0.8:
        return jumps
    # A clock that restarts, as for each trial, only jumps back.
    if (steps > 2 * usual).sum() < len(early) / 3:
        return jumps
    return [at for at in jumps if abs(steps[at - 1] - usual) > 5 * np.median(early)]


def _rate_of_packets(seconds: np.ndarray, measured: float, stated: float | None) -> float | None:
    """The nominal rate in Hz, if lost packets put the mean rate below the median packet's."""
    ticks = _ticks(seconds)
    if not 10 < len(ticks) < len(seconds) or len(seconds) > _MIN_ROWS_IN_A_SECOND * len(ticks):
        return None
    typical = np.median(np.diff(ticks) / np.diff(seconds[ticks]))
    nominal = stated or float(_USUAL_RATES[abs(_USUAL_RATES - typical).argmin()])
    is_usual = not stated and abs(_USUAL_RATES / measured - 1).min() < 0.01
    is_lossy = abs(typical / nominal - 1) < 0.03 and 0.8 < measured / nominal < 0.99
    if is_lossy and is_usual:
        # 256 Hz with losses looks like 250. Then the missing packets must explain the difference.
        n_lost = len(_lost_packets(seconds, nominal))
        n_needed = 0.7 * (1 - measured / nominal) * len(ticks)
        is_usual = abs(typical / nominal - 1) > 0.01 or n_lost < n_needed
    return nominal if is_lossy and not is_usual else None


def _lost_packets(seconds: np.ndarray, rate: float) -> list[int]:
    """Find where the clock falls behind for good. After a late packet, it catches up."""
    ticks = np.r_[0, _ticks(seconds)]
    behind = np.minimum.accumulate((seconds[ticks] - ticks / rate)[::-1])[::-1]
    return ticks[1:][np.diff(behind) > 0.6 * np.median(np.diff(ticks)) / rate].tolist()


def _rounded_rate(seconds: np.ndarray, measured: float, uncertainty: float, path: Path) -> float:
    require_rate(measured, path)
    nearest = _USUAL_RATES[np.abs(_USUAL_RATES - measured).argmin()]
    is_close = abs(nearest / measured - 1) < max(0.01, uncertainty)
    # A clock in whole seconds gives a whole number by chance.
    is_exact = abs(measured - round(measured)) <= 1e-3 and np.diff(seconds).all()
    return float(nearest if is_close and not is_exact else round(measured))


def _back_filled_rate(seconds: np.ndarray, measured: float) -> float | None:
    """The usual rate at which a recorder has counted back from each chunk's arrival, if any."""
    steps = np.diff(seconds)
    rate = float(_USUAL_RATES[abs(_USUAL_RATES * np.median(steps) - 1).argmin()])
    # On a rounded clock, most steps of 256 Hz look like 250 Hz, or those of 1024 like 1000.
    is_rounded = (abs(1e4 * steps - (1e4 * steps).round()) < 0.01).all()
    errors = abs(steps * rate - 1)
    has_chunks = (errors < 0.005).mean() > 0.6 and errors.max() > 0.05 and not is_rounded
    return rate if has_chunks and abs(measured / rate - 1) < 0.1 else None


def _rival_rate(seconds: np.ndarray, rate: float, measured: float, error: float) -> float | None:
    """A usual rate that uneven timestamps fit about as well as ``rate``."""
    steps, others = np.diff(seconds), _USUAL_RATES[rate != _USUAL_RATES]
    nearest = float(others[abs(others / measured - 1).argmin()])
    # An even clock that has been rounded has two sizes of step.
    n_alike = np.sort(np.unique(steps.round(5), return_counts=True)[1])[-2:].sum()
    is_rounded = n_alike > 0.99 * len(steps)
    if rate not in _USUAL_RATES and not (is_rounded or _is_even(seconds)):
        return nearest
    is_regular = abs(steps - np.median(steps)) < 1.1e-3
    if np.ptp(seconds) > _SHORT_SECONDS or is_regular.all():
        return None
    if is_regular.mean() > 0.7 and np.median(steps) > 0:
        return next(iter(others[abs(others * steps[is_regular].mean() - 1) < 0.005]), None)
    return nearest if abs(nearest / measured - 1) < error else None


def _with_bursts_as_ticks(seconds: np.ndarray, stated: float | None) -> np.ndarray:
    """If rows arrive in bursts, give each row the time of its burst, as a coarse clock does."""
    steps = np.diff(seconds)
    if not (steps > 0).any():
        return seconds
    is_jump = steps > max(4 * np.median(steps[steps > 0]), 1 / (stated or _FASTEST_HEADSET))
    if not (ends := np.flatnonzero(is_jump)).size:
        return seconds
    sizes = np.diff(ends, prepend=-1, append=len(steps))
    within = abs(steps[~is_jump]).mean()
    if stated:
        is_bursty = within < 0.3 / stated
    else:
        between = np.median(steps[is_jump]) / np.median(sizes)
        is_bursty = within < min(0.3 * between, 1 / _FASTEST_HEADSET) and sizes.max() < 1000
    return np.repeat(seconds[np.r_[ends, -1]], sizes) if is_bursty else seconds


def _lost_cycles(seconds: np.ndarray, rate: float, counter: Counter) -> list[int]:
    """Find losses of whole cycles, which the counter cannot show, from a lasting delay."""
    least, reach = max(0.8 * counter.cycle / rate, 0.5), round(_CATCH_UP_SECONDS * rate)
    delay = seconds - np.arange(len(seconds)) / rate
    edges = np.array([0, *counter.gaps, len(seconds)])
    found = [0]
    for at in np.setdiff1d(np.flatnonzero(np.diff(seconds) > least) + 1, edges).tolist():
        first, last = edges[np.searchsorted(edges, at) - 1 :][:2]
        before, after = delay[max(first, found[-1], at - reach) : at], delay[at:last][:reach]
        # A few last rows cannot show whether the clock would have caught up.
        if after.min() - before.min() > least * (1 if len(after) >= counter.cycle else 3):
            found.append(at)
    return found[1:]


def _is_even(times: np.ndarray) -> bool:
    """Whether the clock advances by one step at nearly every row, as a computed one does."""
    step = _steady_step(times)
    return bool(step) and np.isclose(np.diff(times), step, rtol=0.3, atol=0).mean() > 0.9


def _ticks(times: np.ndarray) -> np.ndarray:
    """The rows at which a coarse clock advances, or all rows if the clock is fine."""
    changes = np.flatnonzero(np.diff(times)) + 1
    return np.arange(len(times)) if len(changes) > len(times) / 2 else changes


def _steady_step(times: np.ndarray) -> float:
    """The median step of a regular clock, or 0 if the clock is coarse or bursty."""
    steps = np.diff(times)
    usual = float(np.median(steps)) if len(steps) else 0.0
    catches_up = ((steps < 0.45 * usual) & (steps > -8 * usual)).any()
    return usual if usual > 0 and not catches_up and (steps > 1.55 * usual).mean() < 0.15 else 0.0


def _period(times: np.ndarray) -> float:
    if (step := _steady_step(times)) or len(ticks := _ticks(times)) < 3:
        return step
    lag = max(1, min(_NEIGHBOURS * len(ticks) // len(times), len(ticks) // 8))
    later, earlier = ticks[lag:], ticks[:-lag]
    periods = (times[later] - times[earlier]) / (later - earlier)
    # Rounding makes some ticks a row longer and others a row shorter.
    usual = np.quantile(periods, 0.5, method="lower")
    return float(periods[np.abs(periods - usual) <= 0.02 * abs(usual)].mean())


def _gaps(seconds: np.ndarray, period: float) -> list[int]:
    steps = np.diff(seconds)
    if step := _steady_step(seconds):
        return (np.flatnonzero((steps > 1.55 * step) | (steps < 0)) + 1).tolist()
    tolerance = max(period, float(np.quantile(steps[steps > 0], 0.9, method="lower")))
    reach = max(_NEIGHBOURS, round(3 * tolerance / period))
    # After a late packet the clock catches up. After a gap it stays behind.
    delay, gaps = seconds - period * np.arange(len(seconds)), [0]
    for at in np.flatnonzero(np.abs(steps) > 1.5 * tolerance) + 1:
        before, after = delay[max(gaps[-1], at - reach) : at], delay[at : at + reach]
        if abs(after.min() - before.min()) > max(0.9 * tolerance, 0.02 * reach * period):
            gaps.append(int(at))
    return gaps[1:]
