# @package _global_
defaults:
  - /matcher
  - /feature: emd
  - /scorer: ocsvm
  - override /search: nsga2
