# @package model
# Settings shared by the timm backbones.
defaults:
  - override /specific/family@_global_.specific.family: backbone

_target_: eegdl.models.Classifier
backbone: ???  # any timm name
pretrained: false  # true downloads ImageNet weights from huggingface.co
image: spectrum  # spectrum, fold or resize
scaling: standardize  # or whiten
fuse_channels: false  # true averages the logits of a window's channels into one probe
optimizer: adamw  # or sgd
lr: 2e-3
schedule: cosine  # or constant
weight_decay: 0.05
label_smoothing: 0.05
init_from: null  # a run to start from
weights: null  # a file with a state dict to start from
freeze: false  # names of parts that do not train; true trains only the last layer
