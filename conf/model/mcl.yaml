# @package _global_
# Matcher: mean curve length (Yahyaei 2022)
defaults:
  - /matcher
  - /feature: mcl
  - /scorer: mahalanobis
