# One process for each device. Under srun or torchrun, the devices and nodes are the job's.
defaults:
  - default
  - _self_

strategy: ddp
devices: auto
num_nodes: auto
