# @package _global_
# Whitened: Katz's fractal dimension
defaults:
  - /whitened
  - /feature: kfd
