# @package _global_
# Encoder: delay-embedded covariances, fitted in closed form
defaults:
  - /embedder
  - /scorer: cosine
  - _self_

model:
  encoder:
    _target_: eegdl.networks.delay_encoder.DelayEncoder
    top: 80.0  # Hz, or just under the Nyquist frequency
    n_dims: 1536
    state_weight: 2.0
  scorer:
    whiten: false  # the encoder already whitens its embeddings
    weighted: true
    float32: true
  scaling: none  # the encoder conditions its input itself
  crop: false
  new_identities: false
  min_batches: 1
  hold_out: true
  per_person: 4
  augment: {shift: 2.0, noise: 0.0, drop: 0.0, blink: 0.0, muscle: 0.3}
  loss: supcon
  scale: 32.0
  lr: 1e-2
  cohort_share: 0.2
trainer:
  max_epochs: 0  # gradient steps adjust only the bands' responses, and have never been confirmed
