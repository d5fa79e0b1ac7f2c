# @package _global_
defaults:
  - /matcher
  - /feature: coh
  - /scorer: mahalanobis_pca
