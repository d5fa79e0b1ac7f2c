# @package _global_
defaults:
  - /classifier
  - _self_
  - override /input: cubecode

model:
  backbone: inception_v3
