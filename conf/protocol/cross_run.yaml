_target_: eegdl.protocols.CrossRun
enroll_runs: null  # null is those that do not probe; with both null, the first half
probe_runs: null
folds: null
gap: 2.0  # seconds between enrollment and development
development: 0.1  # share of enrollment held out
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
