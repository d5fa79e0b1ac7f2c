# @package _global_
# Classifier: EfficientNet-B0 on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode

model:
  backbone: efficientnet_b0
paper:
  epochs: 3  # the default of trainer.max_epochs
