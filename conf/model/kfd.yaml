# @package _global_
defaults:
  - /matcher
  - /feature: kfd
  - /scorer: mahalanobis
