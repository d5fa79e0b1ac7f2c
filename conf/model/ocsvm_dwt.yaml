# @package _global_
defaults:
  - /matcher
  - /feature: dwt
  - /scorer: ocsvm
  - override /search: nsga2
