# @package _global_
# Encoder: EEGNet (Lawhern 2018)
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.encoders.EEGNet
    n_dims: 64
    n_filters: 8
    depth: 2
  lr: 1e-2  # also with recipe=plain
