"""At a threshold that accepts any score, only a refusal can keep a bad probe out."""

import mne
import numpy as np
import pytest

from eegdl.login import Login, Refused
from tests.helpers import write_edf
from tests.logins import eeg


def changed(rows, times, value):
    signal = eeg(1)
    signal[rows, times] = value
    return signal


# Two bad channels of the eight would be repaired.
EVERYWHERE, THREE = slice(None), slice(1, 4)
BAD = {
    "one NaN": (lambda: changed(2, 700, np.nan), {}, "nan"),
    "NaN after the last window": (lambda: changed(2, 400, np.nan)[:, :401], {}, "nan"),
    "a NaN channel": (lambda: changed(2, EVERYWHERE, np.nan), {}, "nan"),
    "infinity": (lambda: changed(0, 0, np.inf), {}, "nan"),
    "masked": (lambda: np.ma.masked_greater(eeg(1), 20), {}, "nan"),
    "zeros": (lambda: 0 * eeg(1), {}, "flat"),
    "flat channels": (lambda: changed(THREE, EVERYWHERE, 7.0), {}, "flat"),
    "a flat stretch": (lambda: changed(THREE, slice(600, 1100), 1.0), {}, "flat"),
    "faint channels": (lambda: changed(THREE, EVERYWHERE, eeg(1)[THREE] / 1e6), {}, "flat"),
    "clipped": (lambda: eeg(1).clip(-15, 15), {}, "clipped"),
    "clipped channels": (
        lambda: changed(THREE, EVERYWHERE, eeg(1)[THREE].clip(max=5)),
        {},
        "clipped",
    ),
    "short": (lambda: eeg(1)[:, :319], {}, "too_short"),
    "empty": (lambda: eeg(1)[:, :0], {}, "too_short"),
    "short at its rate": (lambda: eeg(1)[:, :400], {"sfreq": 500}, "too_short"),
    "a row too few": (lambda: eeg(1)[1:], {}, "missing_channels"),
    "transposed": (lambda: eeg(1).T, {}, "missing_channels"),
    "other channels": (
        lambda: eeg(1),
        {"channels": [f"F{n}" for n in range(8)]},
        "missing_channels",
    ),
    "volts": (lambda: eeg(1) / 1e6, {}, "units"),
    "millivolts": (lambda: eeg(1) / 1e3, {}, "units"),
    "nanovolts": (lambda: eeg(1) * 1e3, {}, "units"),
    "called volts": (lambda: eeg(1), {"unit": "V"}, "units"),
    "called amperes": (lambda: eeg(1), {"unit": "A"}, "units"),
    "huge": (lambda: eeg(1) * 1e300, {}, "units"),
    "slow": (lambda: eeg(1), {"sfreq": 100}, "rate"),
    "no rate": (lambda: eeg(1), {"sfreq": float("nan")}, "rate"),
    "a text for a rate": (lambda: eeg(1), {"sfreq": "160"}, "rate"),
    "countless epochs": (lambda: np.zeros((10**9, 8, 0)), {}, "unreadable"),
    "nobody's home": (lambda: "~nobody_at_all/a.edf", {}, "unreadable"),
    "nothing": (lambda: None, {}, "unreadable"),
    "no list": (lambda: [], {}, "unreadable"),
    "ragged": (lambda: [[1, 2], [3]], {}, "unreadable"),
    "complex": (lambda: eeg(1) * 1j, {}, "unreadable"),
    "no file": (lambda: "nowhere.edf", {}, "unreadable"),
}


@pytest.fixture(scope="module")
def lenient(matcher):
    with Login(matcher, ":memory:", threshold=-1e300, refuse_replays=False) as login:
        login.enroll("anna", eeg(1, run=1))
        assert login.verify("anna", eeg(3))
        yield login


@pytest.mark.parametrize("case", BAD)
def test_a_bad_signal_is_never_accepted_and_its_cause_is_named(case, lenient):
    signal, description, cause = BAD[case]
    decisions = [lenient.verify("anna", signal(), **description)]
    decisions.append(lenient.identify(signal(), **description))
    for decision in decisions:
        assert (bool(decision), decision.cause, decision.score) == (False, cause, None)
        assert decision.is_error
        assert len(decision.message.splitlines()) == 2
    # An enrollment makes do with its good windows, so this one gets too few of them.
    enrolled = signal()[:, :1600] if case == "a flat stretch" else signal()
    with pytest.raises(Refused) as refusal:
        lenient.enroll("ben", enrolled, **description)
    assert (refusal.value.cause, lenient.people) == (cause, ["anna"])


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ben", "unknown_person"), ("Anna", "unknown_person"), ("%", "unknown_person")]
    + [(name, "bad_name") for name in ("", "anna ", "anna\0", "a" * 201, None)],
)
def test_an_unknown_person_is_never_accepted(name, cause, lenient):
    decision = lenient.verify(name, eeg(1))
    assert (decision.accepted, decision.cause) == (False, cause)


def test_files_and_raws_get_the_same_checks_as_arrays(lenient, tmp_path):
    names = list(lenient.channels)

    def table(signal):
        np.savetxt(tmp_path / "a.csv", signal.T, delimiter=",", header=",".join(names), comments="")
        return lenient.verify("anna", tmp_path / "a.csv", sfreq=160)

    assert table(eeg(1))
    assert table(changed(2, 700, np.nan)).cause == "nan"
    assert table(eeg(1) / 1e6).scores == pytest.approx(table(eeg(1)).scores, rel=1e-3)
    assert table(eeg(1) / 1e3).cause == "units"
    assert "Set sfreq" in lenient.verify("anna", tmp_path / "a.csv").message
    edf = write_edf(tmp_path / "a.edf", eeg(1)[:7], labels=names[:7])
    assert f"lacks {names[7]}," in lenient.verify("anna", edf).message
    edf.write_bytes(edf.read_bytes()[:-100])
    assert "truncated" in lenient.verify("anna", edf).message
    raw = mne.io.RawArray(eeg(1), mne.create_info(names, 160, "eeg"), verbose="error")
    assert lenient.verify("anna", raw).cause == "units"
    raw.apply_function(lambda signal: signal / 1e6).annotations.append(1, 18, "BAD_movement")
    assert lenient.verify("anna", raw).cause == "too_short"


def test_a_quiet_channel_with_few_levels_is_not_taken_for_clipped(lenient):
    coarse = np.tile([0, 1, 0, -1, 0, 2, 1, 0, -1, -2], 320)
    assert lenient.verify("anna", changed(3, EVERYWHERE, coarse)).cause in (None, "other_device")
    assert lenient.verify("anna", changed(THREE, EVERYWHERE, coarse.clip(min=0))).cause == "clipped"


def test_one_flawed_window_in_ten_is_left_out_and_counted(lenient):
    whole = lenient.verify("anna", eeg(1))
    decision = lenient.verify("anna", changed(0, slice(700, 800), 0.0))
    assert (decision.accepted, decision.n_left_out) == (True, 1)
    np.testing.assert_allclose(decision.scores, np.delete(whole.scores, 2), 1e-4)
