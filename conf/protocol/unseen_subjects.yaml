_target_: eegdl.protocols.UnseenSubjects
enroll_runs: null  # if all four are null, the sessions are split in half, or else the runs
probe_runs: null
enroll_sessions: null
probe_sessions: null
background_runs: null  # runs used from non-test subjects; null is the enrollment and probe runs
test_subjects: null  # make one fold that tests these; null makes n_folds folds by subject number
n_folds: 4
folds: null  # folds to run, numbered from 0; null is all
development: 0.2  # fraction of non-test subjects in a fold that sets the threshold and the calibration; 0 sets none
refit: true  # rotate that fold through all of them, then fit on all, if the model is cheap to fit
target_fmr: 0.01  # the highest FMR that the threshold may give on the development subjects
lengths: [2, 4, 10, 30]  # also measure the EER at these enrollment and probe lengths, in seconds
seed: ${seed}
background_subjects: null  # people who are never tested; with test_subjects, they may be development subjects
select_on_probes: false  # true uses the test fold as the development fold: a leak
session_counts: [1, 2, 4, 8]  # also measure the EER with this many enrollment sessions
skip_incomplete: false  # true leaves out people who lack enrollment or probes
max_training_subjects: null  # use at most this many of the people who are not tested
