# @package _global_
# Encoder: any timm backbone, on spectra
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.encoders.TimmEncoder
    backbone: resnet18  # any timm name
    pretrained: false
    image: spectrum
    n_dims: 128
  lr: 3e-3
