# Subjects 88, 92 and 100 have task runs at 128 Hz, and need data.sfreq=160.
# Most resting runs end in zeros on every channel. These are kept, as in the papers.
# Downloads are checked against the checksums that come with MNE.
_target_: eegdl.recordings.EEGMMIDB
root: null  # a folder with the EDF files anywhere under it; null downloads them
subjects: null  # 1-20 or [1,2,5]; null is everybody under root, or all 109 without a root
exclude: null  # subjects to leave out
runs: null  # null is the runs that the protocol names, or else 3-14 for Cube-Codes and 1-2 otherwise
channels: null  # null is all 64
bad_channels: repair  # or keep: what happens to dead, clipped, very noisy and marked channels
resampling: sharp  # or plain, which aliases and runs across gaps, as older models need
interpolate: false  # true estimates the channels that the recordings lack from their others
sfreq: null  # resample to this rate in Hz
crop: null  # [start, stop] in seconds of each recording; stop may be null
url: https://physionet.org/files/eegmmidb/1.0.0/  # a mirror's must end in /files/eegmmidb/1.0.0/

offset: keep  # or remove; auto removes the channel means if any is above 200 µV
highpass: null  # Hz
notch: null  # the mains frequency in Hz
reference: null  # average, or a list of channels

events: null  # all, or the events at which windows start
event_offset: 0.0  # seconds from an event to its window
crop_from: null  # all, or the events from the first of which data.crop counts
