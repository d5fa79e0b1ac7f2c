import numpy as np
import pytest

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import Hints
from eegdl.recordings.formats.file import read_file

SIGNAL = np.random.default_rng(0).normal(0, 20, (4, 12_000)).round(2)
ROWS = np.arange(12_000)
GANGLION = np.r_[0, np.arange(101, 201).repeat(2)]
COUNTERS = {
    "cyton": (250, ROWS % 256),
    "daisy": (125, 2 * ROWS % 256),
    "ganglion": (200, GANGLION[ROWS % 201]),
    "ganglion with accelerometer": (200, GANGLION[ROWS % 201] % 100 + 100 * (ROWS % 201 > 198)),
}


@pytest.fixture
def read(tmp_path):
    def read_lines(lines, name="a.txt", **hints):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return read_file(tmp_path / name, Hints(**hints))

    return read_lines


def in_bursts(rows, rate, seed):
    """Arrival times: rows wait for their burst, whose size and delay vary."""
    generator = np.random.default_rng(seed)
    ends = generator.integers(10, 130, len(rows)).cumsum()
    burst = np.searchsorted(ends, rows)
    arrivals = ends[burst] / rate + generator.uniform(0, 0.03, len(ends))[burst]
    return 1.7e9 + np.maximum.accumulate(arrivals + 2e-5 * (rows - ends[burst]))


def openbci(board, rows, seed=0):
    rate, counter = COUNTERS[board]
    lines = ["%OpenBCI Raw EXG Data", f"%Sample Rate = {rate} Hz"]
    lines.append("Sample Index, " + "".join(f"EXG Channel {n}, " for n in range(4)) + "Timestamp")
    columns = zip(counter[rows], SIGNAL.T[rows], in_bursts(rows, rate, seed), strict=True)
    return lines + [f"{n:.1f}, {', '.join(map(str, x))}, {time:.6f}" for n, x, time in columns]


@pytest.mark.parametrize("board", COUNTERS)
@pytest.mark.parametrize("n_rows", [100, 840, 12_000])
def test_bursts_are_no_gaps(board, n_rows, read):
    found = read(openbci(board, ROWS[:n_rows], n_rows))
    assert (found.sfreq, found.bad) == (COUNTERS[board][0], [])
    np.testing.assert_array_equal(found.signal, SIGNAL[:, :n_rows])


@pytest.mark.parametrize("board", COUNTERS)
def test_lost_packets_are_gaps(board, read):
    assert read(openbci(board, np.delete(ROWS, range(3051, 3057)))).bad == [(3051, 3051)]


def test_losses_at_the_end_of_a_cycle_or_of_whole_cycles_are_gaps(read):
    rows = np.delete(ROWS, [511, *range(5001, 5001 + 3 * 256)])
    assert read(openbci("cyton", rows)).bad == [(511, 511), (5000, 5000)]


@pytest.mark.parametrize("seed", range(3))
def test_bursts_without_a_counter_or_a_stated_rate(seed, read):
    rows = np.delete(ROWS, range(6000, 6700))
    columns = zip(in_bursts(rows, 250, seed), SIGNAL[0, rows], strict=True)
    found = read(["timestamp,Cz", *(f"{time:.6f},{x}" for time, x in columns)])
    assert (found.sfreq, found.bad) == (250, [(6000, 6000)])


def test_a_first_row_of_zeros_is_no_sample(read):
    lines = openbci("cyton", ROWS[50:1000])
    found = read([*lines[:3], ", ".join(["0.0"] * 6), *lines[3:]])
    np.testing.assert_array_equal(found.signal, SIGNAL[:, 50:1000])
    assert found.bad == []


@pytest.mark.parametrize(
    "counts",
    [[520, 519, 497, 518, 520, 498], [500, 524, 500, 500, 536], [512, 512, 470, 512, 512, 490]],
)
def test_a_clock_in_whole_seconds(counts, read):
    seconds = np.repeat(np.arange(len(counts) + 2), [300, *counts, 200])
    found = read(
        ["Time,Raw", *(f"10:00:{s:02},{x}" for s, x in zip(seconds, SIGNAL[0], strict=False))]
    )
    assert found.sfreq == 512


@pytest.mark.parametrize("cell", ["#DIV/0!", "#WERT!", "#NAME?", "#####"])
def test_an_error_cell_is_no_comment(cell, read):
    lines = ["# fs = 250", "Fp1,Fp2,O1,O2", *(",".join(map(str, x)) for x in SIGNAL.T[:600])]
    assert read([*lines[:500], "# a remark, 3, 4", *lines[500:]]).signal.shape == (4, 600)
    lines[302] = f"{cell},1.5,2.5,3.5"
    with pytest.raises(InputError, match=f"line 303: '{cell[:4]}"):
        read(lines)
    if cell != "#####":
        with pytest.raises(InputError, match="line 3: "):
            read([*lines[:2], *lines[302:]])


@pytest.mark.parametrize(
    ("header", "row", "sfreq", "channel"),
    [
        ("Time:512Hz,Epoch,Electrode,Attention", "{t},0,{x},50", 512, "Electrode"),
        ("# Sampling Rate (Hz):= 125.00\n# Labels:= EEG", "{x}", 125, "EEG"),
        ("samplerate..= 250.000\nchannels....= 2\nFZ, Sample", "{x},{n}.000", 250, "Fz"),
        ("time,EXG\xa0Channel\xa00", "{t},{x}", 512, "EXG0"),
    ],
)
def test_headers_of_other_programs(header, row, sfreq, channel, read):
    found = read(
        [header, *(row.format(n=n, t=n / 512, x=x) for n, x in enumerate(SIGNAL[0, :600]))]
    )
    assert (found.sfreq, found.channels) == (sfreq, [channel])
    np.testing.assert_array_equal(found.signal[0], SIGNAL[0, :600])


def test_the_sd_card_of_a_cyton(read):
    counts = (np.r_[SIGNAL, -SIGNAL][:, :600] / 0.022351744).round().astype(int) % 2**24
    lines = [
        ",".join([f"{n % 256:02X}", *(f"{x:06X}" for x in row)]) for n, row in enumerate(counts.T)
    ]
    lines[9] += ",0010,FFF0,1F00"
    found = read([*lines[:100], *lines[101:], "%STOP AT", "0000A1B2"], "OBCI_01.TXT")
    expected = np.delete(np.r_[SIGNAL, -SIGNAL][:, :600], 100, axis=1)
    np.testing.assert_allclose(found.signal, expected, atol=0.02)
    assert (found.sfreq, found.bad) == (250, [(100, 100)])
