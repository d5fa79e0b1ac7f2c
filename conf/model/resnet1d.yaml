# @package _global_
# Encoder: a 1-D residual network
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.encoders.ResNet1d
    n_dims: 128
    width: 64
    n_blocks: 3
