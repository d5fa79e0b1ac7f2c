# P8 is dead. The dates in the headers are those of a conversion.
# Downloads have no checksum. Their address names a fixed commit.
_target_: eegdl.recordings.EPOC
root: null  # a folder with the files anywhere under it; null downloads them
subjects: null  # null is everybody under root, or all 30 without a root
exclude: null  # subjects to leave out
runs: null  # 1 to 4, of one visit
channels: null
bad_channels: repair  # or keep: what happens to dead, clipped, very noisy and marked channels
resampling: sharp  # or plain, which aliases and runs across gaps, as older models need
interpolate: false  # true estimates the channels that the recordings lack from their others
sfreq: null  # resample to this rate in Hz
crop: null  # [start, stop] in seconds of each recording; stop may be null
url: null  # a mirror; null is the publisher

offset: auto  # auto removes the channel means if any is above 200 µV; or remove, keep
highpass: null  # Hz
notch: null  # the mains frequency in Hz
reference: null  # average, or a list of channels

events: null  # all, or the events at which windows start
event_offset: 0.0  # seconds from an event to its window
crop_from: null  # all, or the events from the first of which data.crop counts
