_target_: eegdl.recordings.Folder
root: null
subjects: null
runs: null
channels: null  # null is the EEG channels that most files have
sfreq: null  # resample to this rate

# Whose each file is, if neither BIDS nor the folders say it.
pattern: null  # such as {subject}_{task}_{session}_{run}
manifest: null  # a table with the columns path, subject, session and run

# What the files leave open.
file_sfreq: null  # their rate in Hz
unit: null  # uV, mV or V
columns: null  # the names of all columns
variable: null  # the array or XDF stream to read

events: null  # annotations, markers or columns at which windows start
event_offset: 0.0  # seconds from an event to its window

offset: auto  # remove each channel's mean if one is above 200 µV; or remove, keep
highpass: null  # Hz
notch: null  # the mains frequency in Hz
reference: null  # average, or channels
