# @package _global_
# One-class: an SVM on descriptors of empirical modes (Haga 2020)
defaults:
  - /matcher
  - /feature: emd
  - /scorer: ocsvm
  - override /search: nsga2
