# @package _global_
# Cube-Codes of 20 people, dealt at random into five folds. The audit names the leak.
defaults:
  - override /data: eegmmidb
  - override /protocol: random_kfold
  - override /input: cubecode
  - override /model: inceptionv3

data:
  subjects: 1-20
  runs: 3-14
input:
  batch_size: 10
protocol:
  development: 0.0
trainer:
  max_epochs: 10
paper:
  image: resize
  optimizer: sgd
  lr: 1e-4
  schedule: constant
  weight_decay: 1e-4  # like SGD's momentum of 0.9, the default of the MATLAB toolbox it used
  label_smoothing: 0.0
