_target_: eegdl.protocols.SegmentCV
n_folds: 6
folds: null  # which to run, from 0; null is all
segment: 10.0  # seconds
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
