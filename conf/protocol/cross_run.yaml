# Cube-Codes are built for each side separately, so both sides then need the same number of runs.
_target_: eegdl.protocols.CrossRun
enroll_runs: null  # null is all but the probe runs; if both are null, the first half
probe_runs: null
rotate: false  # true makes a fold for each run, which probes while all others enroll; a person needs two
folds: null
gap: 2.0  # seconds between enrollment and development
hold_out: whole  # development is each of several enrollment runs in turn; or ends
development: 0.1  # otherwise, this fraction from the end of each recording; 0 holds nothing out
background_subjects: null  # subjects used only as background data, never enrolled or probed
select_on_probes: false  # true adds the probes to the development data: a leak, as in some papers
lengths: [2, 4, 10, 30]  # also measure the EER at these probe lengths, in seconds
skip_incomplete: false  # true leaves out people who lack enrollment or probes
