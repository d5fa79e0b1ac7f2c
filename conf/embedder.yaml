# @package model
# Settings shared by all encoders. They are also the defaults of the class Embedder.
defaults:
  - _self_
  - /recipe@_here_: ${recipe}

_target_: eegdl.models.Embedder
scaling: whiten  # or robust, percentile, standardize, window, none, or a factor for µV
crop: true  # a training window may start anywhere
new_identities: true  # mirror, speed up, filter and mix each person of a batch
min_batches: 100  # in an epoch
hold_out: false  # true keeps the development subjects out of training
loss: supcon  # or aam; objective= replaces it
margin: 0.2  # radians, for aam
scale: 16.0  # multiplies the cosines in the loss
per_person: 2  # samples per person in a batch
lr: 1e-2
weight_decay: 0.01
normalize: true
cohort_share: 0.05  # the fraction of the cohort's windows that normalises a template
calibrate: false
init_from: null  # a run to start from
weights: null  # a file with a state dict to start from
keep_back_end: false  # true keeps the scorer that init_from has fitted
freeze: false  # names of parts that do not train; true trains only the last layer
augment:  # Cube-Codes get only gain and noise; shift and blink skip channels without a 10-05 name
  _target_: eegdl.networks.augmentation.Augmentation
  gain: 0.05  # standard deviation of each channel's log gain
  shift: 0.0  # rotation of the cap in mm
  noise: 0.0  # µV
  drop: 0.0  # probability that a channel is flat
  blink: 0.0  # probability that a window gets a blink
  muscle: 0.0  # probability that a window gets noise above 15 Hz; ignored above 8 channels
