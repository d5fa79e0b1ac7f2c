# @package _global_
# Matcher: log-covariances in four bands
defaults:
  - /matcher
  - /feature: logcov
  - /scorer: cosine
