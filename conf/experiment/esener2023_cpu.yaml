# @package _global_
# The cheapest variant of esener2023 that keeps its bands, its waveforms and its random split.
defaults:
  - esener2023
  - _self_
  - override /model: resnet50
  - override /specific/paper: esener2023_cpu

data:
  subjects: [1, 2, 3, 4, 5, 15, 42]
  sfreq: 64  # enough for bands that end at 30 Hz
input:
  batch_size: 32
protocol:
  folds: [0]
trainer:
  max_epochs: 3
