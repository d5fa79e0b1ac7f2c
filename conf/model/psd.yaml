# @package _global_
defaults:
  - /matcher
  - /feature: psd
  - /scorer: mahalanobis
