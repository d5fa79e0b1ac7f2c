# @package _global_
# Matcher: coherence in bands
defaults:
  - /matcher
  - /feature: coh
  - /scorer: mahalanobis_pca
