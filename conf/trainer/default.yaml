# Other arguments of Lightning's Trainer can be added, as in +trainer.gradient_clip_val=1.
_target_: eegdl.training.trainer.Training
max_steps: -1
limit_train_batches: null
accelerator: auto
devices: 1
precision: auto  # the fastest for this model on this device; or 32-true, bf16-mixed, 16-mixed
compile: false  # true compiles the whole step
cuda_graph: true  # a GPU replays the steps, if their Python code changes nothing
deterministic: warn  # on a GPU, prefer deterministic kernels
