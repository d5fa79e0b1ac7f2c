"""PhysioNet's WFDB records, read with the package wfdb."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np

from eegdl.errors import InputError, import_extra
from eegdl.files import read_small
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.channels import choose_eeg
from eegdl.recordings.formats.contents import Contents, Hints, NotEEG, require_size
from eegdl.recordings.formats.units import scale_to_microvolts


def read_physionet(path: Path, hints: Hints) -> Contents:
    """Read the record that a ``.hea`` file describes.

    Parameters
    ----------
    path
        The header.
    hints
        The user's reading options.

    Returns
    -------
    The EEG in µV, at its own rate if a frame holds several of its samples.
    """
    wfdb, name = import_extra("wfdb", "wfdb", "formats"), str(path.absolute().with_suffix(""))
    try:
        header = wfdb.rdheader(name)
        if not header.n_sig:
            raise NotEEG(f"{path} describes no signal.\nName a recording.")
        require_size(header.n_sig, header.sig_len or 1, path)
        record = wfdb.rdrecord(name, smooth_frames=False)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # wfdb raises many types, bare Exception among them.
        raise InputError(
            f"{path} cannot be read as WFDB ({error}).\nCheck that its signal files are complete."
        ) from error
    labels = [label or f"Ch{n + 1}" for n, label in enumerate(record.sig_name)]
    choice = choose_eeg(labels, ["unknown"] * len(labels), hints.channels, path)
    if len(rates := {record.fs * record.samps_per_frame[n] for n in choice.rows}) > 1:
        raise InputError(f"The EEG of {path} has several rates.\nExport it at one rate.")
    signal = np.stack([record.e_p_signal[n] for n in choice.rows])
    sfreq, names = hints.file_sfreq or float(rates.pop()), [labels[n] for n in choice.rows]
    contents = Contents(signal, sfreq, names, choice.ignored, notes=choice.notes)
    if record.base_date and record.base_time:
        contents.start_time = dates.in_header(datetime.combine(record.base_date, record.base_time))
    units = [record.units[n] for n in choice.rows]
    if re.search(rb"/(\xc2?\xb5|\xce\xbc)V", read_small(path)):
        # wfdb drops the characters that are not ASCII, which turns µV into V.
        units = ["uV" if each == "V" else each for each in units]
    scale_to_microvolts(contents, units, hints, path)
    return contents
