# @package _global_
# Encoder: your own network, named by model.network._target_
defaults:
  - /embedder
  - /scorer: cosine
  - optional /specific/encoder: ${recipe}
  - _self_

model:
  network:
    # Any torch module, or a function that returns one. Add its arguments as +model.network.NAME=.
    _target_: eegdl.networks.small.SmallConvNet
  pretrained: false  # or a folder or Hugging Face repository with a braindecode model
  n_dims: 128  # the n_outputs that the network is asked for
