# @package _global_
# Whitened: descriptors of empirical modes
defaults:
  - /whitened
  - /feature: emd
