# @package _global_
# Matcher: spectra of selected channels (La Rocca 2014)
defaults:
  - /matcher
  - /feature: welch_psd
  - /scorer: fusion
