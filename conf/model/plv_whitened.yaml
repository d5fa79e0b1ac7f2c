# @package _global_
# Whitened: phase-locking values
defaults:
  - /whitened
  - /feature: plv
