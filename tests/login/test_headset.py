"""BrainFlow's own playback board stands in for a Muse."""

import json
from pathlib import Path

import numpy as np
import pytest
from brainflow import BoardIds, BoardShim

from eegdl.login import Headset, Login
from eegdl.login.decision import Refused
from eegdl.login.headset import require_whole
from eegdl.recordings import Muse
from tests.helpers import noise, write_csv
from tests.logins import eeg

BOARD = "--board playback_file --board-option master_board=muse_2 --board-option file="
NAMES = Headset("muse_2").channels  # It opens nothing, and loads BrainFlow quietly.
MUSE = BoardShim.get_board_descr(BoardIds.MUSE_2_BOARD)


def playback(path, signal, pause=0.0, rate=2560):
    """The board follows the file's clock, which here runs ten times too fast."""
    data = np.zeros((MUSE["num_rows"], signal.shape[1]))
    data[MUSE["eeg_channels"]] = signal
    data[MUSE["timestamp_channel"]] = 1.7e9 + np.arange(signal.shape[1]) / rate
    data[MUSE["timestamp_channel"], 1000:] += pause
    np.savetxt(path, data.T, "%.6f", "\t")
    return BOARD + str(path)


@pytest.fixture
def muse_like(trained, shell, tmp_path_factory):
    """A login for simulated people, whose four channels have a Muse's names and rate."""
    if not (root := tmp_path_factory.getbasetemp() / "muse_like").exists():
        for person, run in np.ndindex(12, 2):
            write_csv(
                root / f"{person}/{run}.csv",
                eeg(person + 5, run + 1)[:4],
                NAMES,
                np.arange(3200) / 256,
            )
    run = trained("model=logcov", "data=folder", f"data.root={root}", "protocol=cross_run")
    shell(f"init {run} --threshold 0.5")
    with Login() as login:
        login.enroll("anna", eeg(1, run=1)[:4])


@pytest.mark.slow
def test_a_board_gives_the_scores_of_a_file_on_real_recordings(real_cohorts, trained, shell):
    settings = "benchmark=muse", f"data.root={real_cohorts}", "protocol.folds=[0]"
    shell(f"init {trained('model=logcov_whitened', *settings)}")
    first, second = (each.signal[:, :6000] for each in Muse(real_cohorts, 108).load())
    for name, signal in {"first": first[:, :5120], "second": second[:, :2560]}.items():
        write_csv(Path(f"{name}.csv"), signal, NAMES, np.arange(signal.shape[1]) / 256)
    assert "Signal: TP9 " in shell(f"enroll live {playback('a.txt', first)} --seconds 20").err
    live = json.loads(shell(f"verify live {playback('b.txt', second)} --json").out)
    shell("enroll filed first.csv --force")
    filed = json.loads(shell("verify filed second.csv --json").out)
    assert len(live["scores"]) == 5
    np.testing.assert_allclose(live["scores"], filed["scores"], atol=1e-4)


@pytest.mark.slow
def test_quality_is_shown_and_a_person_is_identified(muse_like, shell):
    signal = eeg(1)[:4]
    assert shell(f"identify {playback('a.txt', signal)} --seconds 4").out.startswith(
        "accepted: anna"
    )
    signal[1:3] = 0
    done = shell(f"verify anna {playback('a.txt', signal)} --seconds 4")
    assert done.status == 2 and "Signal: TP9 good, AF7 flat, AF8 flat" in done.err


def test_continuous_verification_notices_another_person(muse_like, shell):
    board = playback("a.txt", np.c_[eeg(1)[:4, :2048], eeg(2)[:4]])
    done = shell(f"verify anna {board} --seconds 16 --continuous 4")
    outcomes = [line.split(":")[0] for line in done.out.splitlines()]
    assert (done.status, outcomes) == (1, ["accepted", "rejected", "rejected"])


@pytest.mark.parametrize(
    ("pause", "seconds", "cause"), [(0, 20, "sent nothing for 3 s"), (1, 8, "dropped out for 1")]
)
@pytest.mark.slow
def test_a_board_that_stalls_or_drops_out_gives_no_decision(
    pause, seconds, cause, muse_like, shell
):
    done = shell(f"verify anna {playback('a.txt', eeg(1)[:4], pause)} --seconds {seconds} --json")
    decision = json.loads(done.out)
    assert (done.status, decision["cause"], decision["score"]) == (2, "headset", None)
    assert cause in done.err and "verify" not in shell("audit").out


def test_a_short_probe_with_lost_samples_gives_no_decision(muse_like, shell):
    done = shell(f"verify anna {playback('a.txt', eeg(1)[:4], rate=170)} --seconds 2")
    assert done.status == 2 and "of its samples" in done.err


def follow(kept, counts, late=0.0, sfreq=250):
    """Judge a stream of half-second bursts, as each arrives. The fourth comes ``late``."""
    bursts = kept // (sfreq // 2)
    times = np.maximum.accumulate(0.5 * bursts + late * (bursts == 3)) + 1e-5 * np.arange(len(kept))
    for stop in np.flatnonzero(np.diff(bursts)) + 1:
        latest = slice(max(0, stop - 5 * sfreq), stop)
        require_whole(times[latest], counts[kept][latest], sfreq)


COUNTERS = {
    "cyton": np.arange(2500.0) % 256,
    "daisy": 2 * np.arange(2500.0) % 256,
    "muse": np.arange(2500.0) // 12,
}


@pytest.mark.parametrize("board", COUNTERS)
def test_a_late_burst_is_no_loss_and_skipped_packets_are(board):
    samples = np.arange(2500)
    follow(samples, COUNTERS[board], late=0.7)
    follow(samples[samples % 375 != 9], COUNTERS[board])
    with pytest.raises(Refused, match="of its samples within"):
        follow(samples[samples % 750 < 690], COUNTERS[board])
    with pytest.raises(Refused, match="of its samples within"):
        follow(samples[samples % 144 >= 12], COUNTERS[board])
    with pytest.raises(Refused, match="dropped out"):
        follow(samples[(samples < 500) | (samples >= 500 + 768)], COUNTERS[board])


def test_the_loss_of_a_counters_whole_cycle_shows_in_the_clock():
    with pytest.raises(Refused, match="The board has lost 1"):
        follow(np.r_[:560, 560 + 256 : 2500], COUNTERS["cyton"])


@pytest.mark.parametrize(
    ("board", "unit", "size"), [("ant_neuro_ee_411", None, 1e-6), ("cyton", "mV", 1e-3)]
)
def test_a_recording_has_microvolts_and_marks_a_lost_packet(board, unit, size, tmp_path):
    about = BoardShim.get_board_descr(BoardIds[f"{board.upper()}_BOARD"])
    data, signal = np.zeros((about["num_rows"], 400)), noise(0, 8, 400)
    data[about["eeg_channels"]], data[0] = size * signal, np.r_[:100, 103:403] % 256
    data[about["timestamp_channel"]] = 1.7e9 + np.arange(400) / 2000
    np.savetxt(tmp_path / "a.txt", data.T, "%.10f", "\t")
    options = {"master_board": board, "file": tmp_path / "a.txt"}
    with Headset("playback_file", [*"abcdefgh"], unit, **options) as headset:
        raw = headset.record(300 / headset.sfreq)
    np.testing.assert_allclose(1e6 * raw.get_data(), signal[:, :300], atol=1e-3)
    assert (raw.annotations.onset * headset.sfreq).round().tolist() == [100]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("verify anna --board muse_3", "Did you mean"),
        ("verify anna --board synthetic", "also needs TP9"),
        (f"verify anna {BOARD}none.txt", "cannot be used"),
        (f"verify anna {BOARD}none.txt --board-option port=1", "no option port"),
        (f"verify nobody {BOARD}none.txt", "Nobody is enrolled"),
        (f"enroll anna {BOARD}none.txt", "already enrolled"),
        ("verify anna", "name a FILE"),
    ],
)
def test_a_mistake_is_named_before_anything_is_recorded(line, cause, muse_like, shell):
    done = shell(line)
    assert (done.status, cause in done.err) == (2, True), done.err
