# @package _global_
# Cube-Codes of 20 people, split at random into five folds. The audit reports this as a leak.
defaults:
  - override /data: eegmmidb
  - override /protocol: random_kfold
  - override /input: cubecode
  - override /model: inceptionv3
  - override /specific/paper: esener2023

data:
  bad_channels: keep
  subjects: 1-20
  runs: 3-14
input:
  bands: [[4, 8], [8, 14], [14, 30]]
  batch_size: 10
protocol:
  development: 0.0
trainer:
  max_epochs: 10
