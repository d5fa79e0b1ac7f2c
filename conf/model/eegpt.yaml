# @package _global_
# Encoder: EEGPT, pretrained. It needs the extra braindecode
# Source: github.com/BINE022/EEGPT, datasets/pretrain/prepare_pretrain_dataset.py
defaults:
  - encoder
  - _self_

model:
  network:
    _target_: braindecode.models.EEGPT
    sfreq: 256  # of the pretraining
    return_encoder_output: false
    chan_proj_type: conv1d_constraint  # braindecode's default: a new layer to 19 known channels
  pretrained: braindecode/eegpt-pretrained
  scaling: 0.001  # mV
  lr: 1e-4
  weight_decay: 0.01
data:
  sfreq: 256
  offset: remove
  reference: average
input:
  window: 4.0
