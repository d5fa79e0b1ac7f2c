# @package _global_
# Encoder: CBraMod (Wang 2025), pretrained. It needs the extra braindecode
# Source: github.com/wjq-learning/CBraMod, README.md, finetune_main.py and datasets/shu_dataset.py
defaults:
  - encoder
  - _self_

model:
  network:
    _target_: braindecode.models.CBraMod
    sfreq: 200  # of the pretraining, as braindecode's class states it
    return_encoder_output: false
  pretrained: braindecode/cbramod-pretrained
  scaling: 0.01  # units of 100 µV
  lr: 1e-4
  weight_decay: 0.05
data:
  sfreq: 200
  offset: remove
input:
  window: 4.0  # whole seconds
