# @package _global_
# Whitened: coherence in bands
defaults:
  - /whitened
  - /feature: coh
