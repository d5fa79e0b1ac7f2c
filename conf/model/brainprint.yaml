# @package _global_
# Encoder: delay-embedded covariances, fitted in closed form
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.delay_encoder.DelayEncoder
    top: 80.0  # Hz, or just under the Nyquist frequency; the sub-bands cover 1 Hz to this
    n_dims: 1536
    state_weight: 2.0
    prior_weight: 0.3  # of background= or init_from in the back end; null if they are of this device
  scorer:
    whiten: false  # the encoder already whitens its embeddings
    weighted: true
    float32: true
  scaling: none  # the encoder conditions its input itself
  augment: {shift: 2.0, noise: 0.0, drop: 0.0, blink: 0.0, muscle: 0.3}
  cohort_share: 0.2
