# @package _global_
defaults:
  - /matcher
  - /feature: welch_psd
  - /scorer: fusion
