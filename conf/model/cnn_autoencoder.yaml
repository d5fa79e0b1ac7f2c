# @package _global_
defaults:
  - /matcher
  - /feature: raw
  - /scorer: autoencoder
  - _self_
  - override /search: nsga2_small

model:
  scorer:
    detector:
      architecture: cnn
