_target_: eegdl.protocols.CrossSession
enroll_sessions: null  # null is those that do not probe; with both null, the first half
probe_sessions: null
folds: null
gap: 2.0  # seconds between enrollment and development
development: 0.1  # share of enrollment held out
