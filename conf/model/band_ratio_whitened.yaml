# @package _global_
# Whitened: band powers
defaults:
  - /whitened
  - /feature: ratio_bands
