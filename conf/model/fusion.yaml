# @package _global_
model:
  _target_: eegdl.models.Fusion
  # Names of models, each with any settings of its own. They share this run's input.
  members:
    - logcov model.normalize=true
    - ar model.normalize=true
