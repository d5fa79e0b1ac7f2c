# The scorer is fitted about 3 n² / step times for n channels: raise step for plv, coh, fusions and dtw.
# Dropping a channel drops all of its pairs.
_target_: eegdl.evaluation.search.elimination.Elimination
step: 1  # channels dropped in each round
n_channels: null  # channels to choose; null is the smallest set with the best development rank-1
