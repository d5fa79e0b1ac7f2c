# @package _global_
# 54 people and 62 channels. Enroll on two minutes of motor imagery, and probe on another day.
defaults:
  - override /data: moabb
  - override /protocol: unseen_subjects

data:
  name: Lee2019_MI
  subjects: 1-54
  crop: [0, 120]
  crop_from: all  # the first cue comes after 145 to 297 s
  sfreq: 250
  same_day: false  # the files have no dates; the publication says so
protocol:
  enroll_sessions: [1]
  probe_sessions: [2]
