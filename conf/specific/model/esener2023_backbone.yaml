# @package _global_
model:
  pretrained: true  # the paper does not say, but its MATLAB toolbox gives ImageNet weights
  image: resize
  optimizer: sgd
  lr: 1e-4
  schedule: constant
  weight_decay: 1e-4  # this and SGD's momentum of 0.9 are defaults of the paper's MATLAB toolbox
  label_smoothing: 0.0
