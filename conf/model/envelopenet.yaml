# @package _global_
# Encoder: learnt filters, their log envelopes, residual blocks and statistics pooling
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.envelopenet.EnvelopeNet
    n_filters: 256  # of 25 taps for up to 16 channels, and fewer taps for more
    width: 64  # maps in a residual block
    n_blocks: 1
    n_dims: 1536
    covariances: true  # also pool the log-covariances of the delayed channels
  scaling: whiten  # the only one that it takes
  scorer:
    whiten: false  # the encoder already whitens its embeddings
    weighted: true
    float32: true
  augment: {muscle: 0.3}
  cohort_share: 0.2
