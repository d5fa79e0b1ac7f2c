# @package _global_
# Classifier: your own network, named by model.network._target_
model:
  _target_: eegdl.models.Classifier
  network:
    # Any torch module, or a function that returns one. Add its arguments as +model.network.NAME=.
    _target_: eegdl.networks.small.SmallConvNet
  scaling: standardize  # or whiten, robust, percentile, window, none, or a factor for µV
  pretrained: false  # or a folder or Hugging Face repository with a braindecode model
  init_from: null  # a run to start from
  weights: null  # a file with a state dict to start from
  freeze: false  # names of parts that do not train; true trains only the last layer
  fuse_channels: false
  lr: 2e-3
  weight_decay: 0.0
  label_smoothing: 0.05
