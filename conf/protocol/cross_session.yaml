_target_: eegdl.protocols.CrossSession
enroll_sessions: null  # null is all but the probe sessions; if both are null, the first half
probe_sessions: null
rotate: false  # true makes a fold for each session, which probes while all others enroll; a person needs two
folds: null
gap: 2.0  # seconds between enrollment and development
hold_out: whole  # development is each of several enrollment sessions in turn; or ends
development: 0.1  # otherwise, this fraction from the end of each recording; 0 holds nothing out
background_subjects: null  # subjects used only as background data, never enrolled or probed
select_on_probes: false  # true adds the probes to the development data: a leak, as in some papers
lengths: [2, 4, 10, 30]  # also measure the EER at these probe lengths, in seconds
session_counts: [1, 2, 4, 8]  # also measure the EER with this many enrollment sessions
skip_incomplete: false  # true leaves out people who lack enrollment or probes
