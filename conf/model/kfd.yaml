# @package _global_
# Matcher: Katz's fractal dimension
defaults:
  - /matcher
  - /feature: kfd
  - /scorer: mahalanobis
