# @package _global_
# One-class: an autoencoder with a branch for each channel (Haga 2020)
defaults:
  - /matcher
  - /feature: raw
  - /scorer: autoencoder
  - _self_
  - override /search: nsga2_small

model:
  scorer:
    detector:
      architecture: multichannel
