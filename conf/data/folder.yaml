_target_: eegdl.recordings.Folder
root: null
subjects: null
exclude: null  # subjects to leave out, or files such as anna/day2/*.csv
runs: null
channels: null  # null is the EEG channels that most files have
bad_channels: repair  # or keep: what happens to dead, clipped, very noisy and marked channels
resampling: sharp  # or plain, which aliases and runs across gaps, as older models need
interpolate: false  # true estimates the channels that the recordings lack from their others
sfreq: null  # resample to this rate in Hz
crop: null  # [start, stop] in seconds of each recording; stop may be null

# How to find each file's subject, session and run, if neither BIDS nor the folders give them.
pattern: null  # such as {subject}_{task}_{session}_{run}
manifest: null  # a table with the columns path, subject, session, run and start_time
subject_key: null  # the column or array that names the people in one file, such as label

# Properties to set if the files do not state them.
file_sfreq: null  # the files' sampling rate in Hz
unit: null  # uV, mV or V
columns: null  # the names of all columns
axes: null  # the order of an array's axes, from subjects, epochs, channels and time
variable: null  # the array or XDF stream to read
same_day: null  # true if a person's sessions are from one day, false if each is from another

events: null  # annotations, markers or columns at which windows start
event_offset: 0.0  # seconds from an event to its window
crop_from: null  # all, or the events from the first of which data.crop counts

offset: auto  # auto removes the channel means if any is above 200 µV; or remove, keep
highpass: null  # Hz
notch: null  # the mains frequency in Hz
reference: null  # average, or a list of channels
