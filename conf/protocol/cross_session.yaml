_target_: eegdl.protocols.CrossSession
enroll_sessions: null  # null is those that do not probe; with both null, the first half
probe_sessions: null
folds: null
gap: 2.0  # seconds between enrollment and development
development: 0.1  # share of enrollment held out
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
