# @package _global_
# Whitened: wavelet energies
defaults:
  - /whitened
  - /feature: dwt
