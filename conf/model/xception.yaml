# @package _global_
# Classifier: Xception on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode

model:
  backbone: legacy_xception
paper:
  epochs: 3  # the default of trainer.max_epochs
