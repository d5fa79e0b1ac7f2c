# @package _global_
# Classifier: MobileNetV2 on Cube-Codes (Esener 2023)
defaults:
  - /classifier
  - _self_
  - override /input: cubecode
  - override /specific/budget: short

model:
  backbone: mobilenetv2_100
