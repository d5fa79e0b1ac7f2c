# @package _global_
# Classifier: ResNet50 on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode

model:
  backbone: resnet50
paper:
  epochs: 3  # the default of trainer.max_epochs
