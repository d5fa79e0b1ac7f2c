# @package _global_
# Classifier: InceptionV3 on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode

model:
  backbone: inception_v3
paper:
  epochs: 3  # the default of trainer.max_epochs
