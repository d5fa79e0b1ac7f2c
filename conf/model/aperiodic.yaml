# @package _global_
defaults:
  - /matcher
  - /feature: aperiodic
  - /scorer: mahalanobis
