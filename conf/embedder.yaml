# @package model
# Settings shared by all encoders.
_target_: eegdl.models.Embedder
loss: aam  # aam (additive angular margin) or supcon (supervised contrastive)
margin: 0.2  # radians
scale: 16.0
per_person: 4  # samples per person in a batch
lr: 3e-3
weight_decay: 0.01
normalize: true
cohort_share: 0.05  # the fraction of the cohort's windows that normalises a template
calibrate: false
confirm: false  # go back to a closed-form fit unless development people gain from the training
augment:
  _target_: eegdl.networks.augmentation.Augmentation
  gain: 0.05  # standard deviation of each channel's log gain
  shift: 2.0  # rotation of the cap in mm
  noise: 0.5  # µV
  drop: 0.005  # probability that a channel is flat
  blink: 0.1  # probability that a window gets a blink
  muscle: 0.0  # probability that a window gets muscle noise; ignored above 8 channels
