# Memory must hold all of one subject's recordings. The first run reads each subject twice, to check
# the recordings and to cut them. Later runs use the cache.
# No window spans the zeros between joined trials. If trials are joined without zeros, set events=all.
_target_: eegdl.recordings.MOABB
name: null  # a class in moabb.datasets, such as Lee2019_MI
options: {}  # arguments of that class, as in +data.options.resting_state=true
# With a root, files come from the publisher, unless MOABB_DOWNLOAD_PROVIDER is set. Without one,
# MOABB tries NEMAR first.
root: null  # the folder that MOABB downloads into; null is MNE's data folder
subjects: null
exclude: null  # subjects to leave out
runs: null
channels: null
bad_channels: repair  # or keep: what happens to dead, clipped, very noisy and marked channels
resampling: sharp  # or plain, which aliases and runs across gaps, as older models need
interpolate: false  # true estimates the channels that the recordings lack from their others
sfreq: null  # resample to this rate in Hz
crop: null  # [start, stop] in seconds of each recording; stop may be null
# Most of these files have no dates, so take this from the publication.
same_day: null  # true if a person's sessions are from one day, false if each is from another

events: null  # all, or the events at which windows start; null cuts the continuous recording
event_offset: 0.0  # seconds from an event to its window
crop_from: null  # all, or the events from the first of which data.crop counts

offset: auto  # auto removes the channel means if any is above 200 µV; or remove, keep
highpass: null  # Hz
notch: null  # the mains frequency in Hz
reference: null  # average, or a list of channels
