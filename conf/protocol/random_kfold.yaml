_target_: eegdl.protocols.RandomKFold
n_folds: 5
folds: null  # which to run, from 0; null is all
development: 0.1  # share of enrollment held out
seed: ${seed}
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
