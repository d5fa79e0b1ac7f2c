_target_: hydra_plugins.eegdl_sweepers.Grid
max_batch_size: null  # launch at most so many jobs at a time
params: null  # key: values, as on the command line
