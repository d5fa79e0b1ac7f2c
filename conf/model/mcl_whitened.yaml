# @package _global_
# Whitened: mean curve length
defaults:
  - /whitened
  - /feature: mcl
