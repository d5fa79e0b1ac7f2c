# @package _global_
data:
  _target_: eegdl.recordings.Simulated
  subjects: 1-8
  exclude: null  # subjects to leave out
  runs: null  # null is the runs that the protocol names, or else 1-4
  channels: null
  bad_channels: repair  # or keep: what happens to dead, clipped, very noisy and marked channels
  resampling: sharp  # or plain, which aliases and runs across gaps, as older models need
  interpolate: false  # true estimates the channels that the recordings lack from their others
  sfreq: null
  crop: null  # [start, stop] in seconds of each recording; stop may be null
  n_sessions: 2
  duration: 60  # seconds in a run
  drift: 1.0  # scales the change between sessions
  seed: 0
  offset: keep  # or remove; auto removes the channel means if any is above 200 µV
  highpass: null  # Hz
  notch: null  # the mains frequency in Hz
  reference: null  # average, or a list of channels
  events: null  # all, or the events at which windows start
  event_offset: 0.0  # seconds from an event to its window
  crop_from: null  # all, or the events from the first of which data.crop counts

# A few short epochs keep the demonstration to a few minutes on a laptop.
trainer:
  max_epochs: 3
  limit_train_batches: 12
