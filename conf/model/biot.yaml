# @package _global_
# Encoder: BIOT (Yang 2023), pretrained. It needs the extra braindecode
# Source: github.com/ycq091044/BIOT, README.md and utils.py
defaults:
  - encoder
  - _self_

model:
  network:
    _target_: braindecode.models.BIOT
    sfreq: 200  # of the pretraining
  pretrained: braindecode/biot-pretrained-prest-16chs
  scaling: percentile
  lr: 1e-4
  weight_decay: 0.01
data:
  sfreq: 200
  offset: remove
  channels: [Fp1-F7, F7-T7, T7-P7, P7-O1, Fp2-F8, F8-T8, T8-P8, P8-O2,
             Fp1-F3, F3-C3, C3-P3, P3-O1, Fp2-F4, F4-C4, C4-P4, P4-O2]
  interpolate: true  # derives these from the recorded electrodes
input:
  window: 10.0
