# @package _global_
defaults:
  - /matcher
  - /feature: mcl
  - /scorer: mahalanobis
