_target_: eegdl.protocols.UnseenSubjects
enroll_runs: null  # by default the halves of the sessions or, with one session, of the runs
probe_runs: null
enroll_sessions: null
probe_sessions: null
background_runs: null  # what the people who are not tested give; null is both sides
test_subjects: null  # one fold with these people; null is n_folds folds by subject number
n_folds: 4
folds: null  # which to run, from 0; null is all
development: 0.2  # share of the other people who fix the threshold and the calibration
target_fmr: 0.01
lengths: [2, 4, 10, 30]  # seconds of enrollment and of probe at which the EER is measured too
seed: ${seed}
background_subjects: null  # people who are never tested
select_on_probes: false
