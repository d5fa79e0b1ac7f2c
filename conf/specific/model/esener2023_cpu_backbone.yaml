# @package _global_
defaults:
  - esener2023_backbone
  - _self_

model:
  image: fold  # 72 x 64 pixels instead of 224 x 224
  optimizer: adamw
  lr: 1e-3
  schedule: cosine
  weight_decay: 0.05
