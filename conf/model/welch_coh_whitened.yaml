# @package _global_
# Whitened: Welch coherence
defaults:
  - /whitened
  - /feature: welch_coh
