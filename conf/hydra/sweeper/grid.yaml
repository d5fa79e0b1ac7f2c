# A misspelt key or model stops the sweep before it starts. A key need only exist in the swept models.
_target_: hydra_plugins.eegdl_sweepers.Grid
max_batch_size: null  # maximum number of jobs launched at a time
params: null  # key: values, as on the command line
