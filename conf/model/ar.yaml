# @package _global_
defaults:
  - /matcher
  - /feature: ar
  - /scorer: mahalanobis_pca
