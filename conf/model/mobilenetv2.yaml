# @package _global_
# Classifier: MobileNetV2 on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode

model:
  backbone: mobilenetv2_100
paper:
  epochs: 3  # the default of trainer.max_epochs
