# @package model.scorer
defaults:
  - mahalanobis
  - _self_

variance: 0.99
