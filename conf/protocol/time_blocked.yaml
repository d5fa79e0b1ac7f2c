_target_: eegdl.protocols.TimeBlocked
n_folds: 5
folds: null  # which to run, from 0; null is all
gap: 2.0  # seconds kept free around the probes
development: 0.1  # share of enrollment held out
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
