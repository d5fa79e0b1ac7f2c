# @package _global_
# One-class: an SVM on principal axes of a window (Haga 2020)
defaults:
  - /matcher
  - /feature: pca
  - /scorer: ocsvm
  - override /search: nsga2
