"""Write small files in formats that no library of ours writes, from their specifications."""

import struct

import numpy as np


def fields(values, width, pad=b" "):
    return b"".join(str(each).encode("latin-1").ljust(width, pad) for each in values)


def write_edf(path, signals, unit="uV", onsets=None, text=b"", pad=b" ", bdf=False):
    """``signals`` lists (label, integers, samples per 1 s record). ``onsets`` makes EDF+D."""
    width, (labels, _, rates) = 2 + bdf, map(list, zip(*signals, strict=True))
    n_records, limit = len(signals[0][1]) // rates[0], 2 ** (8 * width - 1)
    if onsets:
        labels, rates = [*labels, "EDF Annotations"], [*rates, 32]
    n = len(labels)
    content = (b"\xffBIOSEMI" if bdf else fields([0], 8)) + fields(["", ""], 80)
    content += fields(["01.01.85", "00.00.00", 256 * (n + 1)], 8)
    content += fields(["EDF+D" if onsets else ""], 44) + fields([n_records, 1], 8, pad)
    content += fields([n], 4, pad) + fields(labels, 16, pad) + fields([""] * n, 80)
    content += fields([unit] * n, 8, pad) + fields(([-limit] * n + [limit - 1] * n) * 2, 8, pad)
    content += fields([""] * n, 80) + fields(rates, 8, pad) + fields([""] * n, 32)
    for record in range(n_records):
        for _, values, rate in signals:
            samples = np.array(values[record * rate :][:rate], "<i4")
            content += samples.view("u1").reshape(-1, 4)[:, :width].tobytes()
        if onsets:
            listed = b"+%g\x14\x14\0" % onsets[record] + text * (record == n_records - 1)
            content += listed.ljust(32 * width, b"\0")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def write_gdf(path, labels, signal, sfreq, unit="uV"):
    """GDF 1.25, with records of one second."""
    n, records = len(labels), np.split(signal, signal.shape[1] // sfreq, axis=1)
    content = b"GDF 1.25" + fields(["x y", ""], 80) + b"2020030109300000"
    content += struct.pack("<q44xq3I", 256 * (n + 1), len(records), 1, 1, n)
    content += fields(labels, 16) + fields([""] * n, 80) + fields([unit] * n, 8)
    limits = [-32768] * n + [32767] * n
    content += struct.pack(f"<{2 * n}d{2 * n}q", *limits, *limits) + fields([""] * n, 80)
    content += struct.pack(f"<{2 * n}I{32 * n}x", *[sfreq] * n, *[3] * n)
    content += b"".join(each.astype("<i2").tobytes() for each in records)
    path.write_bytes(content + b"\1" + struct.pack("<I", sfreq)[:3] + bytes(4))
    return path


def write_xdf(path, streams):
    """``streams`` is a list of (source_id, labels, signal at 250 Hz), all with the same name."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (source, labels, signal) in enumerate(streams, 1):
        channels = "".join(f"<channel><label>{each}</label></channel>" for each in labels)
        header = f"<info><name>Muse</name><type>EEG</type><source_id>{source}</source_id>"
        header += f"<channel_count>{len(labels)}</channel_count><nominal_srate>250</nominal_srate>"
        header += "<channel_format>float32</channel_format>"
        header += f"<desc><channels>{channels}</channels></desc></info>"
        rows = (struct.pack(f"<Bd{len(x)}f", 8, n / 250, *x) for n, x in enumerate(signal.T))
        content += chunk(2, struct.pack("<I", number) + header.encode())
        content += chunk(3, struct.pack("<IBI", number, 4, signal.shape[1]) + b"".join(rows))
    path.write_bytes(content)
    return path


def write_neuroscan(path, labels, signal, sfreq):
    header, data = bytearray(900), signal.T.astype("<i2").tobytes()
    header[:11], header[225:233], header[235:243] = b"Version 3.0", b"03/25/20", b"09:30:00"
    struct.pack_into("<H", header, 370, len(labels))
    struct.pack_into("<H", header, 376, sfreq)
    struct.pack_into("<i", header, 864, signal.shape[1])
    struct.pack_into("<i", header, 886, 900 + 75 * len(labels) + len(data))
    for n, label in enumerate(labels):
        electrode = bytearray(label.encode().ljust(75, b"\0"))
        struct.pack_into("<2f", electrode, 19, 10.0 * n, 5.0 * n * n)
        struct.pack_into("<f", electrode, 59, 204.8)
        struct.pack_into("<f", electrode, 71, 1.0)
        header += electrode
    path.write_bytes(header + data + struct.pack("<Bii", 2, 0, 0))
    return path


def write_egi(path, labels, signal, sfreq):
    """The simple binary format, which has no labels."""
    header = struct.pack(">i6hi", 4, 2020, 3, 25, 9, 30, 0, 0)
    header += struct.pack(">5hih", sfreq, len(signal), 1, 0, 0, signal.shape[1], 0)
    path.write_bytes(header + signal.T.astype(">f4").tobytes())
    return path


def write_nicolet(path, labels, signal, sfreq):
    head = f"start_ts=2020-03-25 09:30:00.000\nnum_samples={signal.shape[1]}\nsample_freq={sfreq}\n"
    head += f"conversion_factor=1.0\nnum_channels={len(labels)}\nelec_names=[{','.join(labels)}]\n"
    path.with_suffix(".head").write_text(head + "pat_id=1\nadm_id=1\nrec_id=1\n")
    path.write_bytes(signal.T.astype("<i2").tobytes())
    return path


def write_persyst(path, labels, signal, sfreq):
    text = f"[FileInfo]\nFile={path.stem}.dat\nFileType=Interleaved\nSamplingRate={sfreq}\n"
    text += f"HeaderLength=0\nCalibration=1\nWaveformCount={len(labels)}\nDataType=0\n[Patient]\n"
    text += "First=\nMI=\nLast=\nSex=\nHand=\nID=\nBirthDate=-\nTestDate=03/25/2020\n"
    text += "TestTime=09:30:00\n[ChannelMap]\n"
    path.write_text(text + "".join(f"{label}={n}\n" for n, label in enumerate(labels, 1)))
    path.with_suffix(".dat").write_bytes(signal.T.astype("<i2").tobytes())
    return path


def write_bci2000(path, labels, signal, sfreq):
    """Samples count tenths of a µV, as the gains say."""
    n = len(labels)
    rest = "[ State Vector Definition ]\r\nRunning 8 0 0 0\r\n[ Parameter Definition ]\r\n"
    rest += f"Source int SamplingRate= {sfreq} 256 1 % // rate\r\n"
    rest += f"Source list ChannelNames= {n} {' '.join(labels)} // names\r\n"
    rest += f"Source floatlist SourceChGain= {n} {'0.1 ' * n}1 % % // gains\r\n"
    rest += f"Source floatlist SourceChOffset= {n} {'0 ' * n}0 % % // offsets\r\n\r\n"
    first = f"BCI2000V= 1.1 HeaderLen= %6d SourceCh= {n} StatevectorLen= 1 DataFormat= int16\r\n"
    rows = ((10 * each).astype("<i2").tobytes() + b"\1" for each in signal.T)
    path.write_bytes((first % len(first % 0 + rest) + rest).encode() + b"".join(rows))
    return path


def write_nihon_kohden(path, labels, signal, sfreq):
    """Its electrodes 0 to 3 are Fp1, Fp2, F3 and F4, and a count is 3200 / 32768 µV."""
    content, block = bytearray(0x1800), bytearray(0x27 + 10 * len(labels))
    content[:16] = content[0x81:0x91] = b"EEG-1100A V01.00"
    content[0x40:0x4E], content[0x17FE], content[0x91] = b"20200325093000", 1, 1
    struct.pack_into("<I", content, 0x92, 0x400)
    struct.pack_into("<BI", content, 0x400 + 17, 1, 0x1800)
    struct.pack_into("<HI", block, 0x1A, sfreq, 10 * signal.shape[1] // sfreq)
    block[0x26], block[0x27::10] = len(labels), range(len(labels))
    counts = np.r_[(signal * 32768 / 3200).round() + 32768, 0 * signal[:1]]
    path.write_bytes(content + block + counts.T.astype("<u2").tobytes())
    return path


def write_curry(path, labels, signal, sfreq):
    def block(name, lines):
        return (
            f"{name} START\n{name} END\n{name} START_LIST\n"
            + "\n".join(lines)
            + f"\n{name} END_LIST\n"
        )

    text = f"DATA_PARAMETERS START\nNumSamples = {signal.shape[1]}\nNumChannels = {len(labels)}\n"
    text += f"NumTrials = 1\nSampleFreqHz = {sfreq}\nTriggerOffsetUsec = 0\nDataFormat = 6\n"
    text += f"DataSampOrder = SAMP\nSampleTimeUsec = {1e6 / sfreq}\nDataByteOrder = INTEL\n"
    for part in ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec"):
        text += f"Start{part} = 0\n"
    text += "AmplifierInfo = none\nDATA_PARAMETERS END\n"
    text += "DEVICE_PARAMETERS START\nDataUnit = uV\n"
    text += f"NumChanThisGroup = {len(labels)}\nDEVICE_PARAMETERS END\n" + block("LABELS", labels)
    text += block("SENSORS", [f"{10 * n}.0\t{n * n}.0\t50.0" for n in range(len(labels))])
    path.with_suffix(".cdt.dpa").write_text(text.replace("START_LIST", "START_LIST # rows follow"))
    path.write_bytes(signal.T.astype("<f4").tobytes())
    return path
