# @package _global_
# Classifier: EfficientNet-B0 on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode
  - override /specific/budget: short

model:
  backbone: efficientnet_b0
