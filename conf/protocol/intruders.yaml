_target_: eegdl.protocols.Intruders
enroll_runs: null  # if all four are null, the sessions are split in half, or else the runs
probe_runs: null
enroll_sessions: null
probe_sessions: null
enroll_windows: null  # keep only the first N windows of each person; null keeps all
probe_windows: null
n_folds: 4  # random splits into users and intruders; each odd fold swaps the previous fold's roles
folds: null  # folds to run, numbered from 0; null is all
development: 0.0  # fraction of subjects; 0.3 for NSGA-II
seed: ${seed}
background_subjects: null  # subjects used only as background data, never enrolled or probed
select_on_probes: false  # true adds the probes to the development data: a leak, as in some papers
lengths: [2, 4, 10, 30]  # also measure the EER at these probe lengths, in seconds
session_counts: [1, 2, 4, 8]  # also measure the EER with this many enrollment sessions
skip_incomplete: false  # true leaves out people who lack enrollment or probes
