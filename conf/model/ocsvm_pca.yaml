# @package _global_
defaults:
  - /matcher
  - /feature: pca
  - /scorer: ocsvm
  - override /search: nsga2
