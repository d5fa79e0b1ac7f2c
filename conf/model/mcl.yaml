# @package _global_
defaults:
  - /feature: mcl
  - /scorer: mahalanobis
  - _self_

model:
  _target_: eegdl.models.Matcher
