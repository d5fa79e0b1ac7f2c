"""The rate and the gaps, from timestamps that may be rounded, late or sent in bursts."""

from pathlib import Path

import numpy as np

from eegdl.errors import InputError
from eegdl.reading.contents import require_rate

_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048]
)
_SECONDS_IN = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "millis": 1e-3}
_SECONDS_IN |= {"milliseconds": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9}
_DAY = 86_400
# Enough samples to span several of a wireless device's bursts.
_NEIGHBOURS = 256


def in_seconds(times: np.ndarray, unit: str, rate: float | None) -> np.ndarray | None:
    """``None`` if the numbers do not show their unit, or only count samples."""
    if factor := _SECONDS_IN.get(unit.lower()):
        return (times - times[0]) * factor
    period, size = _period(times), abs(times[0])
    for factor in (1, 1e-3, 1e-6, 1e-9):
        if 5e8 < size * factor < 5e9:  # Since 1970
            return (times - times[0]) * factor
    if 3e4 < size < 6e4 and 0 < period < 1e-6:  # A spreadsheet's days
        return (times - times[0]) * _DAY
    if rate:
        fitting = [each for each in (1, 1e-3, 1e-6) if abs(period * each * rate - 1) < 0.1]
        return (times - times[0]) * fitting[0] if fitting else None
    if period < 0.2:
        return times - times[0]
    # One step a row may be a counter, a second or a millisecond.
    if period <= 32 and abs(period - 1) > 0.01:
        return (times - times[0]) / 1000
    return None


def unwrapped_clock(seconds_of_day: np.ndarray) -> np.ndarray:
    return np.unwrap(seconds_of_day, period=_DAY)


def rate_and_gaps(seconds: np.ndarray, stated: float | None, path: Path) -> tuple[float, list[int]]:
    """The rate in Hz, and the samples before which some are missing."""
    if (period := _period(seconds)) <= 0:
        if stated:
            return stated, []
        raise InputError(
            f"The timestamps of {path} do not advance.\nSet data.file_sfreq to its rate in Hz."
        )
    gaps = gaps_in(seconds)
    centred = [
        (np.arange(len(s)) - (len(s) - 1) / 2, s - s.mean()) for s in np.split(seconds, gaps)
    ]
    slope = sum(n @ s for n, s in centred) / max(sum(n @ n for n, _ in centred), 1e-9)
    measured = 1 / (slope if slope > 0 else period)
    if not stated:
        require_rate(measured, path)
        nearest = _USUAL_RATES[np.abs(_USUAL_RATES - measured).argmin()]
        is_exact = abs(measured - round(measured)) < 1e-3
        return float(
            round(measured) if is_exact or abs(nearest / measured - 1) > 0.01 else nearest
        ), gaps
    # A few timestamps that come in bursts say little.
    if abs(measured / stated - 1) > 0.1 and len(seconds) > 4 * _NEIGHBOURS:
        raise InputError(
            f"{path} should have {stated:g} Hz, and its timestamps give {measured:.4g} Hz.\n"
            "Set data.file_sfreq to the right rate."
        )
    return stated, gaps


def skipped_counts(counter: np.ndarray) -> list[int]:
    """Where a packet counter, which starts again at its top, has left numbers out."""
    steps = np.diff(counter)
    if not len(steps) or not np.isfinite(steps).all() or (usual := np.quantile(steps, 0.75)) <= 0:
        return []
    wraps_early = (steps < 0) & (counter[:-1] < counter.max() - usual)
    wraps_late = (steps < 0) & (counter[1:] > counter.min() + usual)
    return (np.flatnonzero((steps > usual) | wraps_early | wraps_late) + 1).tolist()


def _period(times: np.ndarray) -> float:
    lag = max(1, min(_NEIGHBOURS, len(times) // 8))
    return float(np.median(times[lag:] - times[:-lag])) / lag if len(times) > 1 else 0.0


def gaps_in(seconds: np.ndarray) -> list[int]:
    steps, period = np.diff(seconds), _period(seconds)
    if period <= 0:
        return []
    tolerance = max(period, float(np.quantile(steps, 0.98, method="lower")))
    if tolerance < 1.4 * period and steps.min() > 0:
        return (np.flatnonzero(steps > 1.55 * period) + 1).tolist()
    # After a late packet the clock catches up. After a gap it stays behind.
    delay, gaps = seconds - period * np.arange(len(seconds)), [0]
    for at in np.flatnonzero(np.abs(steps) > 1.5 * tolerance) + 1:
        before, after = delay[max(gaps[-1], at - _NEIGHBOURS) : at], delay[at : at + _NEIGHBOURS]
        if abs(after.min() - before.min()) > max(tolerance, 0.02 * _NEIGHBOURS * period):
            gaps.append(int(at))
    return gaps[1:]
