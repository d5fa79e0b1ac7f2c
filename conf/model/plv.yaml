# @package _global_
# Matcher: phase-locking values
defaults:
  - /matcher
  - /feature: plv
  - /scorer: mahalanobis_pca
