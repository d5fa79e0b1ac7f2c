# @package _global_
# a weighted sum of the scores of model.members
model:
  _target_: eegdl.models.Fusion
  # Model names, each optionally followed by its own settings. All members use this run's input.
  members:
    - logcov model.normalize=true
    - ar model.normalize=true
  weighted: true  # weigh the windows of a longer probe by the members' quality
