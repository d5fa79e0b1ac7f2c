"""Find the bad channels of recordings, and say what is done about them."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np

from eegdl.dsp.quality import Fault, Quality, find_faults, quality_of
from eegdl.errors import listing
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.metadata import cached
from eegdl.recordings.recording import Recording, split_at
from eegdl.settings.config_hash import digest

BadChannels = Literal["repair", "keep"]
Faults = dict[str, Fault]

# Part of the cache key. Increment it when ``quality_of`` changes.
_VERSION = 2
# A channel that is bad in this fraction of the recordings is dropped.
_NEARLY_EVERYWHERE = 0.8
_FEW_CHANNELS = 4


def measure_channels(recording: Recording, use_cache: bool = False) -> dict[str, Quality]:
    """The quality of each channel, outside the recording's bad spans."""
    if use_cache:
        key, kind = digest([_VERSION, "quality", recording.fingerprint], 32), dict[str, Quality]
        return cached(key, kind, partial(measure_channels, recording))
    spans = recording.bad_samples
    bad = {start for start, stop in spans if stop > start}
    parts = [each for each in split_at(spans, recording.n_times) if each[0] not in bad]
    signal = recording.read()
    with np.errstate(all="ignore"):  # Huge and missing values are refused later, by name.
        found = quality_of(signal, recording.sfreq, parts)
    return dict(zip(recording.channels, found, strict=True))


def faults_of(
    recording: Recording, quality: Mapping[str, Quality], channels: Collection[str]
) -> Faults:
    """The faults among ``channels`` that the file marks, or that ``quality`` shows."""
    marked: Faults = {name: "marked" for name in recording.marked if name in channels}
    judged = {n: each for n, each in quality.items() if n in channels and n not in marked}
    faults = marked | find_faults(judged)
    # An estimate from so few channels would be worse than the signal that it replaces.
    is_half_of_few = 2 * len(faults) == len(channels) <= _FEW_CHANNELS
    return {} if is_half_of_few and {*faults.values()} <= {"clipped", "noisy"} else faults


def bad_nearly_everywhere(found: Sequence[Faults], channels: Sequence[str]) -> Faults:
    """The channels to drop, with their most common fault. If that would be all, it is none."""
    dropped = {}
    for name in dict.fromkeys(name for each in found for name in each):
        kinds = Counter(each[name] for each in found if name in each)
        if kinds.total() >= _NEARLY_EVERYWHERE * len(found):
            dropped[name] = kinds.most_common(1)[0][0]
    return dropped if {*map(key_of, channels)} - {*map(key_of, dropped)} else {}


def repaired_in(recordings: Sequence[Recording]) -> dict[str, Faults]:
    """The faults of each recording that has any, by its name."""
    return {
        r.name: {**r.screening.faults} for r in recordings if r.screening and r.screening.faults
    }


def described(faults: Mapping[str, Fault]) -> str:
    """List channels with their faults, as in ``P8 (dead)``."""
    return listing((f"{name} ({fault})" for name, fault in faults.items()), 6)


def bad_channel_notes(dropped: Faults, recordings: Sequence[Recording]) -> list[str]:
    """One note that names the dropped and the repaired channels, if there are any."""
    repaired, parts = repaired_in(recordings), []
    if dropped:
        parts.append(f"Dropped, as bad in nearly all recordings: {described(dropped)}.")
    if counts := Counter(name for each in repaired.values() for name in each):
        names = listing((f"{name} in {count}" for name, count in counts.most_common()), 8)
        parts.append(f"Repaired in {len(repaired)} of {len(recordings)} recordings: {names}.")
    return [" ".join(["Bad channels.", *parts])] if parts else []
