# Any loss of (embeddings, labels), such as one of pytorch-metric-learning.
_target_: eegdl.objectives.MetricLoss
loss:
  _target_: null
miner:
  _target_: null  # optional
