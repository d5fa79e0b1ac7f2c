# @package _global_
# Matcher: band powers
defaults:
  - /matcher
  - /feature: psd
  - /scorer: mahalanobis
