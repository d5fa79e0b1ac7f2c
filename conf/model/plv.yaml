# @package _global_
defaults:
  - /matcher
  - /feature: plv
  - /scorer: mahalanobis_pca
