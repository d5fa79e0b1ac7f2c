# @package _global_
# Encoder: one network for every pair of channels, with weights that suit any montage
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.pairnet.PairNet
    width: 96  # units of the network that reads a pair
    n_blocks: 1  # rounds in which a pair sees the mean state of its channels' pairs
    per_pair: 48  # most values from a pair; a channel gives twice as many
    n_values: 2560  # most values in all; with many channels, each pair gives fewer
    n_dims: 1536
  scorer:
    whiten: false  # the encoder already whitens its embeddings
    weighted: true
    float32: true
  scaling: none  # the encoder conditions its input itself
  loss: random_devices
  scale: 12.0
  per_person: 8
  min_batches: 40
  lr: 5e-3
  weight_decay: 0.05
  augment: {gain: 0.0, muscle: 0.3}
  cohort_share: 0.2
input:
  batch_size: 128
