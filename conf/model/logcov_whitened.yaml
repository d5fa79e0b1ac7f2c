# @package _global_
# Whitened: log-covariances in four bands
defaults:
  - /whitened
  - /feature: logcov
