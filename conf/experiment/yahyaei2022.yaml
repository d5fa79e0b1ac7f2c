# @package _global_
# Six 10 s segments of one resting run (1: eyes open, 2: eyes closed), leaving one out.
defaults:
  - override /data: eegmmidb
  - override /protocol: segment_cv
  - override /input: windows
  - override /model: mcl
  - override /specific/paper: yahyaei2022

data:
  bad_channels: keep
  runs: [1]
input:
  window: 10.0
  lowpass: 50.0
