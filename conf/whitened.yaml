# @package _global_
# A hand-crafted feature with the back end of eegdl's own models, in place of its paper's distance.
# eegdl/cli/configs.py makes a model NAME_whitened of it for each feature.
defaults:
  - matcher
  - scorer: cosine
  - _self_

model:
  normalize: true
