# @package _global_
defaults:
  - /matcher
  - /feature: welch_coh
  - /scorer: fusion
