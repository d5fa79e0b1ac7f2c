# @package _global_
# Encoder: LUNA-Base, pretrained. It needs the extra braindecode
# Source: github.com/pulp-bio/BioFoundation, docs/model/LUNA.md, config/experiment/LUNA_finetune.yaml
# and tasks/finetune_task_LUNA.py
defaults:
  - encoder
  - _self_

model:
  network:
    _target_: braindecode.models.LUNA
    sfreq: 256  # of the pretraining
  pretrained: PulpBio/LUNA/LUNA_base.safetensors
  scaling: window
  lr: 5e-4
  weight_decay: 0.05
data:
  sfreq: 256
  highpass: 0.1
input:
  window: 5.0
  lowpass: 75
