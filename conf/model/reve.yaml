# @package _global_
# Encoder: REVE-Base, pretrained. It needs the extra braindecode
# Source: github.com/elouayas/reve_eeg, src/configs/task/physio.yaml, src/downstream_tasks/dataloaders.py
# and src/utils/data_loading.py
defaults:
  - encoder
  - _self_

model:
  network:
    _target_: braindecode.models.REVE
    sfreq: 200  # of the pretraining, as braindecode's class states it
  pretrained: brain-bzh/reve-base
  scaling: 0.01  # units of 100 µV, as in the authors' probing and fine-tuning
  lr: 1e-4
  weight_decay: 0.01
data:
  sfreq: 200
  offset: remove
input:
  window: 4.0
