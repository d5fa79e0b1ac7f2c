# @package _global_
defaults:
  - /matcher
  - /feature: logcov
  - /scorer: cosine
