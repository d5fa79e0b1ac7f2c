# @package model.scorer
# It runs on the CPU, and its time grows with probes x templates x channels.
_target_: eegdl.scoring.DTW
radius: 0.05  # how far a path may leave the diagonal, as a fraction of the window; 1 is no limit
max_templates: 5  # windows kept for each person
