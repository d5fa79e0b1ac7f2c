# @package model
# What the encoders share.
_target_: eegdl.models.Embedder
loss: aam  # additive angular margin; or supcon, supervised contrastive
margin: 0.2  # radians
scale: 16.0
per_person: 4  # samples of one person in a batch
lr: 3e-3
weight_decay: 0.01
normalize: true
calibrate: false
augment:
  _target_: eegdl.networks.augmentation.Augmentation
  gain: 0.05  # deviation of each channel's log gain
  shift: 2.0  # mm
  noise: 0.5  # µV
  drop: 0.005  # chance that a channel is flat
  blink: 0.1  # chance that a window gets a blink
  muscle: 0.0  # chance that a window gets more muscle noise; for up to 8 channels
