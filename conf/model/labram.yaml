# @package _global_
# Encoder: LaBraM (Jiang 2024), pretrained. It needs the extra braindecode
# Source: github.com/935963004/LaBraM, README.md and engine_for_finetuning.py
defaults:
  - encoder
  - _self_

model:
  network:
    _target_: braindecode.models.Labram
    sfreq: 200  # of the pretraining
  pretrained: braindecode/labram-pretrained
  scaling: 0.01  # units of 100 µV
  lr: 5e-4
  weight_decay: 0.05
data:
  sfreq: 200
  highpass: 0.1
input:
  window: 4.0  # whole seconds, up to 15
  lowpass: 75
