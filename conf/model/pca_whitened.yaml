# @package _global_
# Whitened: principal axes of a window
defaults:
  - /whitened
  - /feature: pca
