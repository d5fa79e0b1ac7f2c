# @package _global_
# Matcher: autoregressive coefficients
defaults:
  - /matcher
  - /feature: ar
  - /scorer: mahalanobis_pca
