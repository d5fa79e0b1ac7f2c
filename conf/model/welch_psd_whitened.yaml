# @package _global_
# Whitened: Welch spectra
defaults:
  - /whitened
  - /feature: welch_psd
