"""The public cohorts with simulated faults, as ``data._target_=faults.NAME +data.faults=KIND``."""

from dataclasses import replace
from functools import partial
from zlib import crc32

import numpy as np

from eegdl import recordings

SHARE, NOISE_UV = 0.3, 200.0


def broken(read, row, is_dead, seed):
    signal = read()
    noise = np.random.default_rng(seed).normal(0, NOISE_UV, signal.shape[1])
    signal[row] = 0 if is_dead else signal[row] + noise
    return signal


def with_faults(source):
    class Faulty(source):
        """One channel is dead or noisy in 30 % of the ``recordings``, or of the ``people``."""

        def __init__(self, faults, draw=0, **options):
            super().__init__(**options)
            self.faults, self.draw = faults, draw

        def _find(self, runs, needs):
            return [*map(self._with_fault, super()._find(runs, needs))]

        def _with_fault(self, recording):
            owner = recording.subject if self.faults == "people" else recording.name
            generator = np.random.default_rng([self.draw, crc32(owner.encode())])
            # EPOC's P8 is dead already.
            names = [
                n for n in self.channels or recording.channels if (self.name, n) != ("epoc", "P8")
            ]
            is_hit, is_dead = generator.random(2) < (SHARE, 0.5)
            row, seed = (
                recording.channels.index(generator.choice(names)),
                crc32(recording.name.encode()),
            )
            mark, read = (
                f" fault {row} {is_dead}",
                partial(broken, recording.read, row, is_dead, seed),
            )
            changed = replace(recording, fingerprint=recording.fingerprint + mark, read=read)
            return changed if is_hit else recording

    return Faulty


EEGMAT, EEGMMIDB = with_faults(recordings.EEGMAT), with_faults(recordings.EEGMMIDB)
EPOC, Muse = with_faults(recordings.EPOC), with_faults(recordings.Muse)
