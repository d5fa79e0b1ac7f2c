# @package model.scorer
defaults:
  - override /specific/family@_global_.specific.family: autoencoder

_target_: eegdl.scoring.OneClass
common: false  # true fits one model for all users
threshold: own  # or development, which selects c on development subjects
detector:
  _target_: eegdl.models.Autoencoder
  architecture: multichannel  # or cnn
  masked: true  # reconstruct each channel from the others; false is the thesis's
  error: profile  # or mean
  c: 6.0  # factor of the part average limit, which is the threshold
  n_latent: 16  # without masked
  epochs: ${trainer.max_epochs}
  batch_size: 16
  lr: 1e-3
  seed: ${seed}
  optimizer: ${optimizer}
  scheduler: ${scheduler}
  callbacks: ${callbacks}
