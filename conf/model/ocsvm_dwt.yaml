# @package _global_
# One-class: an SVM on wavelet energies (Haga 2020)
defaults:
  - /matcher
  - /feature: dwt
  - /scorer: ocsvm
  - override /search: nsga2
