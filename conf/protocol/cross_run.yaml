_target_: eegdl.protocols.CrossRun
enroll_runs: null  # null is those that do not probe; with both null, the first half
probe_runs: null
folds: null
gap: 2.0  # seconds between enrollment and development
development: 0.1  # share of enrollment held out
