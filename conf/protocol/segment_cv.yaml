_target_: eegdl.protocols.SegmentCV
n_folds: 6
folds: null  # which to run, from 0; null is all
segment: 10.0  # seconds
