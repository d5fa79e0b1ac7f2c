# @package _global_
defaults:
  - /matcher
  - /feature: raw
  - /scorer: autoencoder
  - _self_

model:
  scorer:
    detector:
      architecture: cnn
