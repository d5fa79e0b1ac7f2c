# @package _global_
# Each job of a sweep is a Slurm job with one GPU.
defaults:
  - override /hydra/launcher: submitit_slurm
  - _self_

trainer:
  accelerator: cuda  # fail at once if torch cannot use the GPU

hydra:
  mode: MULTIRUN
  launcher:
    name: eegdl
    gpus_per_node: 1
    cpus_per_task: 4
    mem_gb: 16
    timeout_min: 240
    max_num_timeout: 20  # how often a job that runs out of time is requeued
