_target_: eegdl.protocols.Intruders
enroll_runs: null  # with no runs or sessions named: halves of the sessions, or else of the runs
probe_runs: null
enroll_sessions: null
probe_sessions: null
enroll_windows: null  # the first so many of each person; null is all
probe_windows: null
n_folds: 4  # draws of users and intruders; each odd fold swaps those of the one before
folds: null  # which to run, from 0; null is all
development: ${oc.select:paper.development_people,0.0}  # share of the people; NSGA-II takes 0.3
seed: ${seed}
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
