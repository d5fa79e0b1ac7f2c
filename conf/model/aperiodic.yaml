# @package _global_
# Matcher: the offset and slope of the 1/f spectrum
defaults:
  - /matcher
  - /feature: aperiodic
  - /scorer: mahalanobis
