# @package _global_
# Whitened: autoregressive coefficients
defaults:
  - /whitened
  - /feature: ar
