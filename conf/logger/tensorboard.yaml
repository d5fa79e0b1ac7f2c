_target_: eegdl.tracking.TensorBoard
name: tensorboard
