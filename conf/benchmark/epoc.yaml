# @package _global_
# 30 people and an Emotiv EPOC+ with a dead channel. Enroll on a minute of two runs each, and probe with two more.
defaults:
  - override /data: epoc
  - override /protocol: unseen_subjects

data:
  subjects: 1-30
  crop: [0, 60]
protocol:
  enroll_runs: [1, 2]
  probe_runs: [3, 4]
