# @package model.scorer
defaults:
  - override /specific/family@_global_.specific.family: ocsvm

_target_: eegdl.scoring.OneClass
common: false  # true fits one model for all users
threshold: own  # or development, which selects the threshold on development subjects
detector:
  _target_: eegdl.scoring.OneClassSVM
  nu: 0.1
  gamma: 0.1  # with standardize, divided by the number of features
  standardize: true
  c: 6.0  # factor of the part average limit; null uses the SVM's boundary
